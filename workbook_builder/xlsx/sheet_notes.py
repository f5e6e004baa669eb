"""A sheet's notes: beside each row what is read at a glance, and the rest under the table.

No note is cut short. One that does not fit beside its row stands whole under the table.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from workbook_builder.cases.case import LoadedCase
from workbook_builder.model.nodes import Cell
from workbook_builder.model.notes import ALWAYS, FOLLOWS
from workbook_builder.model.printing import line_caption
from workbook_builder.model.rows import Row
from workbook_builder.xlsx.placement import PlacedBlock, Sheet
from workbook_builder.xlsx.shared_notes import (
    EVERY,
    Remark,
    SharedNotes,
    grouped,
    lines_named,
    members_named,
    repeated_table,
    said_of,
    table_remarks,
)
from workbook_builder.xlsx.styles import lines_needed

LONGEST_NOTE, MOST_LINES, NOTES_WIDTH = 140, 2, 70
SEE_BELOW, ALL_ROWS = "See under the table", " (all rows)"
_SHORT = 32  # characters: a text that may be repeated
_MOST_BESIDE, _WIDEST_BESIDE = 3, 54  # of the notes on columns that may stand beside the rows
_THE_SAME = "the same, with"
_MARK = re.compile(r"(Changed) from|(\w+)(?::|$)")


class Section(NamedTuple):
    """The remarks on one block. Those on the whole table have no `block`."""

    block: PlacedBlock | None
    remarks: list[Remark]


def on_one_line(note: str) -> str:
    return note.replace(".\n", "\n").replace("\n", ". ")


class SheetNotes:
    """`beside` is the Notes column, by row of the sheet."""

    def __init__(self, sheet: Sheet, case: LoadedCase) -> None:
        self._case = case
        self._shared = [(placed, SharedNotes(placed.block)) for placed in sheet.blocks]
        self.fit(NOTES_WIDTH)

    def fit(self, width: float) -> None:
        """Place the notes for a Notes column of this width."""
        self._blocks = [_BlockNotes(*block, self._case, width) for block in self._shared]
        self.beside = {at: text for block in self._blocks for at, text in block.beside.items()}

    @property
    def calculations(self) -> dict[Cell, str]:
        """Each formula's note as this sheet words it, wherever it stands."""
        briefs = (pair for block in self._blocks for pair in block.shared.briefs.items())
        return {cell: said.text for cell, said in briefs if not cell.entry}

    def below(self, with_rows: bool = False) -> list[Section]:
        """`with_rows` adds what stands beside the rows, for paper that has no room for it."""
        sections = [Section(block.placed, block.remarks(with_rows)) for block in self._blocks]
        general = list(table_remarks([block.shared for block in self._blocks]))
        return [section for section in (Section(None, general), *sections) if section.remarks]


class _BlockNotes:
    def __init__(
        self, placed: PlacedBlock, shared: SharedNotes, case: LoadedCase, width: float
    ) -> None:
        self._width = width
        self.placed, self.shared = placed, shared
        self._runs_down = placed.block.runs_down
        self._provenance = {
            cell: text
            for cell in self.shared.briefs
            if cell.entry and (text := case.provenance(cell))
        }
        self._uses = Counter(text for row in placed.rows for text in self._origins(row))
        self._moved: dict[Cell, tuple[str, ...]] = {}  # by the first cell of each row
        self._whole: dict[Cell, tuple[str, ...]] = {}
        self.beside = {at: self._place(row) for at, row in placed.numbered_rows()}
        first = next(iter(self.beside))
        bare = [at for at, text in self.beside.items() if text == SEE_BELOW]
        points_below = shared.points_below
        if self._runs_down and len(bare) > 2 and 2 * len(bare) > len(self.beside):
            # A column of pointers says nothing, so these notes stand together under the table.
            self._moved = self._whole
            self.beside = {at: self._marks_only(row) for at, row in placed.numbered_rows()}
            points_below = True
        self._brought_up = self._bring_up()
        if points_below and not self.beside[first]:
            self.beside[first] = SEE_BELOW

    def _bring_up(self) -> list[Remark]:
        """A few short notes on the columns stand in the Notes column, where that is empty."""
        remarks = self.shared.of_columns
        said = [(remark.subject, text) for remark in remarks for text in remark.texts]
        if any(self.beside.values()) or self._moved or len(said) != len(remarks):
            return []
        unnamed = EVERY if len(self.placed.block.lines) > 1 else [subject for subject, _ in said]
        texts = [text if subject in unnamed else said_of(subject, text) for subject, text in said]
        if len(texts) > min(len(self.beside), _MOST_BESIDE):
            return []
        texts = [text + ALL_ROWS * (len(self.beside) > 1) for text in texts]
        width = min(self._width, _WIDEST_BESIDE) if len(texts) > 1 else self._width
        if any(lines_needed(text, width) > 1 for text in texts):
            return []
        self.beside.update(zip(list(self.beside), texts, strict=False))
        return remarks

    def remarks(self, with_rows: bool) -> list[Remark]:
        by_row = self._whole if with_rows else self._moved
        of_rows = [
            Remark(self._rows_named(cells), texts)
            for texts, cells in grouped(by_row, by_row.__getitem__).items()
            if texts
        ]
        shared = [one for one in self.shared.remarks if with_rows or one not in self._brought_up]
        return shared + of_rows if self._runs_down else of_rows + shared

    def _fits(self, text: str) -> bool:
        is_short = len(on_one_line(text)) <= LONGEST_NOTE
        return is_short and lines_needed(text, self._width) <= MOST_LINES

    def _place(self, row: Row) -> str:
        """The most that fits beside the row. The rest is moved under the table."""
        cells = list(row.cells.values())
        notes, has_usual = self._calculations(cells)
        if not self._runs_down and cells[0].line.remark:
            notes.append(cells[0].line.remark)
        origins = self._origins(row)
        whole = self._whole[cells[0]] = (*notes, *origins)
        if all(self._uses[text] <= 2 or len(text) <= _SHORT for text in origins):
            for text in ("\n".join(whole), on_one_line("\n".join(whole))):
                if self._fits(text):
                    return text
        for kept in dict.fromkeys((len(notes), int(has_usual), 0)):
            for text in self._with_pointer(notes[:kept], cells):
                if self._fits(text):
                    self._moved[cells[0]] = whole[kept:]
                    return text
        self._moved[cells[0]] = whole
        return SEE_BELOW

    def _marks_only(self, row: Row) -> str:
        text = next(filter(self._fits, self._with_pointer([], list(row.cells.values()))))
        return "" if text == SEE_BELOW else text

    def _with_pointer(self, notes: list[str], cells: list[Cell]) -> Iterator[str]:
        """Ways to say that there is more. Inputs that are not as printed stay marked in words."""
        marks = grouped((cell for cell in cells if cell in self._provenance), self._mark)
        marks.pop("", None)
        named = [
            word if _is_whole(group, cells) else f"{word}: {self._columns_named(group)}"
            for word, group in marks.items()
        ]
        for words in (named, list(marks)):
            more = "More under the table" if notes and not words else SEE_BELOW
            pointer = ". ".join([*words, more])
            yield "\n".join([*notes, pointer])
            if notes:
                yield "\n".join(notes).rstrip(".") + f". {pointer}"

    def _mark(self, cell: Cell) -> str:
        match = _MARK.match(self._provenance[cell])
        return match[1] or match[2] if match else ""

    def _calculations(self, cells: list[Cell]) -> tuple[list[str], bool]:
        """A note for each way that the row is calculated, and whether the first is most cells'."""
        left = [cell for cell in cells if cell in self.shared.left]
        if self._runs_down and len(left) == len(cells) > 1 and (table := repeated_table(cells)):
            return [f"from {table}"], True
        kinds = list(grouped(left, self.shared.left.__getitem__).items())
        among = len(cells if self._runs_down else left)
        kinds.sort(key=lambda kind: 2 * len(kind[1]) <= among)
        if kinds and len(kinds[0][1]) == among:
            return [kinds[0][0]], True
        sources = {text.partition(FOLLOWS)[0] for text, _ in kinds}
        if len(sources) == 1 and len(left) == among:  # inputs, some of which follow other cells
            followed = ((text.partition(FOLLOWS)[2], group) for text, group in kinds)
            said = [f"{self._columns_named(g)}: follows {cell}" for cell, g in followed if cell]
            return [*sources, *said], True
        notes = [
            said_of(self._columns_named(group), _as_variant(text, group[0], kinds[0][0]))
            for text, group in kinds
        ]
        is_alike = len(notes) > 1 and all(_THE_SAME in note for note in notes[1:])
        has_usual = (
            bool(kinds) and not self._runs_down and (is_alike or 2 * len(kinds[0][1]) > among)
        )
        has_usual = has_usual and not kinds[0][0].startswith(ALWAYS)
        if has_usual and self._fits(f"{kinds[0][0]}. More under the table"):
            return [kinds[0][0], *notes[1:]], True
        return notes, False

    def _origins(self, row: Row) -> list[str]:
        cells = [cell for cell in row.cells.values() if cell in self._provenance]
        return [
            text
            if _is_whole(group, row.cells.values())
            else f"{self._columns_named(group)}: {text}"
            for text, group in grouped(cells, self._provenance.__getitem__).items()
        ]

    def _columns_named(self, cells: Sequence[Cell]) -> str:
        return lines_named(cells) if self._runs_down else members_named(cells)

    def _rows_named(self, cells: Sequence[Cell]) -> str:
        if len(cells) > 1:
            return members_named(cells) if self._runs_down else lines_named(cells)
        cell = cells[0]
        number, label = cell.line.number, line_caption(cell.line)
        if self._runs_down:
            number, label = cell.line.block.row_numbers.get(cell.member, ""), cell.member_label
        elif len(label) > _SHORT and not cell.line.subheading:
            label = cell.line.name
        if not number:
            return label
        return f"Line {number}, {label}" if len(label) <= _SHORT else f"Line {number}"


def _is_whole(group: list[Cell], row: Collection[Cell]) -> bool:
    """Whether these are all the row's cells, or all of several inputs, and so need no naming."""
    return len(group) == len(row) or 1 < len(group) == sum(bool(cell.entry) for cell in row)


def _as_variant(text: str, cell: Cell, first: str) -> str:
    """A column that differs from the row's first note only in borrowing another class's figures."""
    if text == first:
        return text
    borrowed: dict[str, list[str]] = {}
    for used in cell.precedents:
        quantity = used.line.block.quantity
        lender = used.line.label if quantity and used.line.block.runs_down else used.member_label
        borrowed.setdefault(lender, []).append(quantity or used.line.name)
    for lender, names in borrowed.items():
        own = text.replace(f", {lender})", ")").replace(f" [{lender}]", "")
        if first == own.replace(f"[{lender}, ", "["):
            return f"{_THE_SAME} {lender}'s {' and '.join(dict.fromkeys(names))}"
    return text
