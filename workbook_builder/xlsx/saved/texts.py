"""Titles, Notes, findings and Tie-out figures that are no longer as they were built."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping

from workbook_builder.common.reporting import counted
from workbook_builder.xlsx.as_built import AsBuilt, digest, other_text
from workbook_builder.xlsx.placement import Address, quoted_sheet
from workbook_builder.xlsx.saved.contents import Contents, Day, ErrorValue, Formula, Held
from workbook_builder.xlsx.saved.locating import Locations

_LONGEST_SHOWN = 90


def changed_texts(
    built: AsBuilt, found: Locations, sheets: Mapping[str, Contents], reported: Collection[str]
) -> Iterator[str]:
    """`reported` has the places of faults, which need no second mention."""
    ours = set(found.addresses.values())
    rows = {(block.sheet, at): row for block in found.blocks for at, row in block.rows.items()}
    headings = {(block.sheet, block.heading_row): block.outline.headings for block in found.blocks}
    for built_name, digests in built.texts.items():
        if (name := found.names.get(built_name)) is None:
            continue
        unseen, changed, kept = Counter(digests), 0, {}
        for at, held in rows_beside(sheets[name], name, ours).items():
            row = rows.get((name, at))
            words = (row.number, row.label, row.unit) if row else headings.get((name, at), ())
            texts, key = other_text(held.values(), words), row.key if row else ""
            if not (mark := digest(texts, key)) or unseen[mark] > 0:
                unseen[mark] -= 1
                kept.update({at: mark} if mark and not row else {})
                continue
            changed += 1
            columns = [column for column, one in held.items() if one in texts and one != key]
            if not any(str(Address(name, at, column)) in reported for column in columns):
                yield now_reads(name, at, {column: held[column] for column in columns})
        if (removed := (+unseen).total() - changed) > 0 and quoted_sheet(name) not in reported:
            yield f"{quoted_sheet(name)}: {counted(removed, 'row')} of text cleared or deleted."
        elif not changed and (moved := _first_out_of_order(kept, digests)) is not None:
            where = f"at or above row {moved + 1}"
            yield f"{quoted_sheet(name)}: rows of text have changed places, {where}."


def _first_out_of_order(marks: Mapping[int, str], built: Iterable[str]) -> int | None:
    """Such as the titles of two blocks, each of which is still there."""
    left = iter(built)
    return next((at for at, mark in marks.items() if mark not in left), None)


def rows_beside(
    contents: Contents, name: str, ours: Collection[Address]
) -> dict[int, dict[int, object]]:
    """What each row holds apart from the inputs and formulas of the tables, by column."""
    rows: dict[int, dict[int, object]] = {}
    for (row, column), held in contents.items():
        if (name, row, column) not in ours:
            rows.setdefault(row, {})[column] = _as_written(held)
    return rows


def _as_written(held: Held) -> object:
    match held:
        case Formula(text) | ErrorValue(text):
            return text
        case Day(serial):
            return serial
    return held


def now_reads(sheet: str, row: int, held: Mapping[int, object]) -> str:
    text = " | ".join(
        f"{one:.10g}" if isinstance(one, float) else str(one) for one in held.values()
    )
    cut = "..." * (len(text) > _LONGEST_SHOWN)
    place = (
        Address(sheet, row, *held) if len(held) == 1 else f"{quoted_sheet(sheet)}, row {row + 1}"
    )
    return f'{place} is not as built, and now reads "{text[:_LONGEST_SHOWN]}{cut}"'
