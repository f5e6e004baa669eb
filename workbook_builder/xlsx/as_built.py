"""What a workbook was built with: its tables' words, its formulas and a digest of its other text.

The Case record holds this, so that any later release can find every cell and see every edit.
"""

import hashlib
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from workbook_builder.common.errors import InputError, Problem
from workbook_builder.model.nodes import Cell
from workbook_builder.model.outline import BlockOutline, RowOutline, SheetOutline
from workbook_builder.xlsx.placement import CONFIRMED, UNCONFIRMED, Address, Layout, PlacedBlock

AS_BUILT = "(as built)"
_ESCAPED = re.compile(r"_x[0-9A-Fa-f]{4}_")


@dataclass(frozen=True)
class AsBuilt:
    """Format 1 recorded only its inputs, so it has no `formulas`, `addresses` or `texts` here.

    `choices` has the words of each input that holds a word. `texts` has, for each sheet, a
    digest of each row's text apart from the words that `sheets` has.
    """

    sheets: list[SheetOutline]
    inputs: Collection[str]
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    formulas: Mapping[str, str] = field(default_factory=dict)
    addresses: Mapping[str, Address] = field(default_factory=dict)
    texts: Mapping[str, Sequence[str]] = field(default_factory=dict)


class _Part(BaseModel):
    model_config = ConfigDict(strict=True, defer_build=True)


class _Block(_Part):
    """A row is its place, Key, line number, label and unit, and then its cells.

    A cell is its position, the rest of its key, whether it is an input, and its formula.
    `subheadings` are those that rows stand under, by the row's place.
    """

    first_column: int
    headings: list[str]
    rows: list[tuple[int, str, str, str, str, list[tuple[int, str, bool, str]]]]
    subheadings: dict[int, str] = {}


class _Sheet(_Part):
    table: str
    name: str
    blocks: list[_Block]


class _Record(_Part):
    sheets: list[_Sheet]
    choices: list[tuple[list[str], list[str]]]
    texts: dict[str, list[str]]


def as_built_text(layout: Layout, formulas: Mapping[Cell, str], workbook: Any) -> str:
    """`workbook` is XlsxWriter's, with every sheet written but the record."""
    sheets = [
        _Sheet(
            table=sheet.table.key,
            name=sheet.table.name,
            blocks=[_block(placed, layout, formulas) for placed in sheet.blocks],
        )
        for sheet in layout.sheets
    ]
    choices: dict[tuple[str, ...], list[str]] = {}
    for cell in layout.addresses:
        if cell.words:
            choices.setdefault(cell.words, []).append(cell.key)
    listed = [(list(words), keys) for words, keys in choices.items()]
    return _Record(sheets=sheets, choices=listed, texts=_texts(layout, workbook)).model_dump_json()


def _block(placed: PlacedBlock, layout: Layout, formulas: Mapping[Cell, str]) -> _Block:
    rows = []
    for at, row in placed.numbered_rows():
        key = row.key
        cells = [
            (position, cell.key.removeprefix(key), bool(cell.entry), formulas.get(cell, ""))
            for position, cell in row.cells.items()
        ]
        rows.append((at, key, row.number, row.label, row.unit, cells))
    position, cell = next(iter(placed.rows[0].cells.items()))
    first_column = layout.addresses[cell].column - position
    subheadings = {at: row.subheading for at, row in placed.numbered_rows() if row.subheading}
    return _Block(
        first_column=first_column, headings=placed.headings, rows=rows, subheadings=subheadings
    )


def _texts(layout: Layout, workbook: Any) -> dict[str, list[str]]:
    # XlsxWriter has no public way to read back what has been written.
    strings = list(workbook.str_table.string_table)
    ours, texts = set(layout.addresses.values()), {}
    rows = {
        (sheet.table.name, at): row
        for sheet in layout.sheets
        for placed in sheet.blocks
        for at, row in placed.numbered_rows()
    }
    headings = {(s.table.name, p.heading_row): p.headings for s in layout.sheets for p in s.blocks}
    for sheet in workbook.worksheets():
        digests = []
        for at, cells in sorted(sheet.table.items()):
            held = [
                strings[cell.string] if hasattr(cell, "string") else cell[0]
                for column, cell in sorted(cells.items())
                if (sheet.name, at, column) not in ours and len(cell) > 1
            ]
            row = rows.get((sheet.name, at))
            words = (row.number, row.label, row.unit) if row else headings.get((sheet.name, at), ())
            digests.append(digest(other_text(held, words), row.key if row else ""))
        texts[sheet.name] = list(filter(None, digests))
    return texts


@lru_cache(maxsize=1024, typed=True)
def plain(held: object) -> str:
    """Text or a number without what programs respell when they save it."""
    if isinstance(held, int | float):
        for digits in (16, 15, 9):  # as it is written, as it may be saved again, and as compared
            held = float(f"{held:.{digits}g}")
        return f"{held + 0.0:.9g}"
    text = " ".join(str(held).split())
    if "_x" in text or not text.isprintable():
        text = _ESCAPED.sub("", text.replace("_x005F_", "_"))
        text = "".join(filter(str.isprintable, text))
    return text.replace(" ", "")


def other_text(held: Iterable[object], words: Iterable[str]) -> list[object]:
    """What a row holds besides its cells and these words, such as its label."""
    unmet, left = [plain(word) for word in words if word], []
    for one in held:
        if (text := plain(one)) and one not in (UNCONFIRMED, CONFIRMED):
            if text in unmet:
                unmet.remove(text)
            else:
                left.append(one)
    return left


def digest(held: Sequence[object], key: str) -> str:
    """Nothing for a row with no text but its key."""
    plain_key = plain(key)
    texts = sorted([text for text in map(plain, held) if text != plain_key])
    whole = "\n".join([key, *texts]).encode(errors="replace")
    return hashlib.sha256(whole).hexdigest()[:8] if texts else ""


def read_as_built(text: bytes, where: str) -> AsBuilt:
    try:
        record = _Record.model_validate_json(text)
    except ValidationError:
        raise _damaged(where) from None
    outlines, inputs, formulas, addresses = [], set(), {}, {}
    for sheet in record.sheets:
        blocks = []
        for block in sheet.blocks:
            rows = []
            for at, row_key, number, label, unit, cells in block.rows:
                keys = {position: row_key + rest for position, rest, _, _ in cells}
                if not keys or not all(0 <= position < len(block.headings) for position in keys):
                    raise _damaged(where)
                subheading = block.subheadings.get(at, "")
                rows.append(RowOutline(row_key, number, label, unit, keys, subheading))
                for position, _, is_input, formula in cells:
                    key = keys[position]
                    addresses[key] = Address(sheet.name, at, block.first_column + position)
                    inputs.update([key] * is_input)
                    formulas.update({key: formula} if formula or not is_input else {})
            blocks += [BlockOutline(block.headings, rows)] if rows else []
        outlines.append(SheetOutline(sheet.table, sheet.name, blocks))
    choices = {key: words for words, keys in record.choices for key in keys}
    return AsBuilt(outlines, inputs, choices, formulas, addresses, record.texts)


def _damaged(where: str) -> InputError:
    remedy = "Copy that sheet back from the workbook as it was built."
    return InputError(Problem(where, "this part is damaged", remedy))
