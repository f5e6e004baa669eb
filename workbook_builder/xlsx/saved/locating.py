"""Finds a case's cells in a workbook whose rows, columns and sheets may have moved.

Rows are found by the Key column, and columns by their headings or, failing that, their order.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby, islice

from xlsxwriter.utility import xl_col_to_name

from workbook_builder.model.nodes import Cell
from workbook_builder.model.rows import Row
from workbook_builder.xlsx.placement import (
    KEY_HEADING,
    TIE_OUT_SHEET,
    Address,
    Layout,
    PlacedBlock,
    Sheet,
    quoted_sheet,
)
from workbook_builder.xlsx.saved.contents import Contents, Formula

_CELLS_AT_TOP = 3


@dataclass(frozen=True)
class Gap:
    """A part of the workbook that is gone, such as "the row 'Tranches'", and its cells."""

    sheet: str
    part: str
    key: str
    cells: tuple[Cell, ...]


@dataclass
class Locations:
    """Where each cell is now. Every cell without an address is in one of the gaps."""

    addresses: dict[Cell, Address] = field(default_factory=dict)
    gaps: list[Gap] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add(self, other: "Locations") -> None:
        self.addresses |= other.addresses
        self.gaps += other.gaps
        self.warnings += other.warnings


@dataclass(frozen=True, eq=False)
class _Section:
    """A row of headings, by column, and the rows in which each key stands below it."""

    headings: dict[int, str]
    rows: dict[str, list[int]]


def locate(layout: Layout, sheets: Mapping[str, Contents]) -> Locations:
    found = Locations()
    for sheet in layout.sheets:
        if sheet.blocks:
            latest = next(reversed(found.addresses.values()), None)
            found.add(_locate_table(sheet, _starting_after(latest, sheets)))
    for wanted in [*(s.table.name for s in layout.sheets if not s.blocks), TIE_OUT_SHEET]:
        if not any(_is_sheet(wanted, name, contents) for name, contents in sheets.items()):
            found.gaps.append(Gap(wanted, f"the sheet {wanted!r}", "", ()))
    return found


def _starting_after(address: Address | None, sheets: Mapping[str, Contents]) -> dict[str, Contents]:
    names = list(sheets)
    start = names.index(address.sheet) + 1 if address else 0
    return {name: sheets[name] for name in (*names[start:], *names[:start])}


def _is_sheet(wanted: str, name: str, contents: Contents) -> bool:
    """For a sheet that has no inputs or formulas: once renamed, it is known by its title."""
    top = islice(contents.values(), _CELLS_AT_TOP)
    return name == wanted or any(
        str(held).startswith((f"{wanted}:", f"{wanted} to")) for held in top
    )


def _locate_table(sheet: Sheet, sheets: Mapping[str, Contents]) -> Locations:
    table, cells = sheet.table, tuple(sheet.table.cells.values())
    named = _on_sheet(sheet, table.name, sheets.get(table.name, {}))
    if named.addresses or named.gaps:
        return named
    tried = {
        name: _on_sheet(sheet, name, contents)
        for name, contents in sheets.items()
        if not _is_sheet(TIE_OUT_SHEET, name, contents)
    }
    if candidates := [name for name, found in tried.items() if found.addresses]:
        # Of a renamed sheet and its copy, ours is the one that others draw on, or else the next.
        best = max(candidates, key=lambda n: (len(tried[n].addresses), _mentions(n, sheets)))
        unread = "".join(
            f" {name!r} is like it, but is not read." for name in candidates if name != best
        )
        tried[best].warnings.append(f"The sheet {table.name!r} is now named {best!r}.{unread}")
        return tried[best]
    part = f"the {KEY_HEADING} column" if table.name in sheets else f"the sheet {table.name!r}"
    return Locations(gaps=[Gap(table.name, part, table.key, cells)])


def _mentions(name: str, sheets: Mapping[str, Contents]) -> int:
    spellings = (f"{quoted_sheet(name)}!", f"{name}!")
    return sum(
        isinstance(held, Formula) and any(spelling in held.text for spelling in spellings)
        for other, contents in sheets.items()
        if other != name
        for held in contents.values()
    )


def _on_sheet(sheet: Sheet, name: str, contents: Contents) -> Locations:
    """Nothing at all if this sheet has none of the table's keys."""
    keys = {row.key for placed in sheet.blocks for row in placed.rows}
    columns = Counter(column for (_, column), held in contents.items() if held in keys)
    found = Locations()
    if not columns:
        return found
    key_column = max(columns, key=lambda column: (columns[column], column))
    sections = _matched(sheet.blocks, _sections(contents, key_column))
    for at, placed in enumerate(sheet.blocks):
        if at in sections:
            found.add(_in_section(placed, sections[at], name, contents))
        else:
            cells = tuple(cell for row in placed.rows for cell in row.cells.values())
            part = f"the block that begins with {placed.rows[0].label!r}, or its row of headings,"
            found.gaps.append(Gap(name, part, placed.rows[0].key, cells))
    return found


def _sections(contents: Contents, key_column: int) -> list[_Section]:
    sections = []
    for (row, column), held in contents.items():
        if column != key_column or not isinstance(held, str):
            continue
        if held == KEY_HEADING:
            headings = {at: _plain(contents.get((row, at), "")) for at in range(key_column)}
            sections.append(_Section(headings, {}))
        elif sections:
            sections[-1].rows.setdefault(held, []).append(row)
    return sections


def _plain(heading: object) -> str:
    return " ".join(str(heading).split()).casefold()


def _matched(blocks: Sequence[PlacedBlock], sections: Sequence[_Section]) -> dict[int, _Section]:
    """Each block's section. Blocks may share their row keys, so headings count too."""
    pairs = []
    for at, placed in enumerate(blocks):
        keys, headings = {row.key for row in placed.rows}, set(map(_plain, placed.headings))
        for number, section in enumerate(sections):
            if shared := len(keys & section.rows.keys()):
                alike = len(headings.intersection(section.headings.values()))
                pairs.append((-shared / len(keys) - alike / len(headings), at, number))
    matched: dict[int, _Section] = {}
    for _, at, number in sorted(pairs):
        if at not in matched and sections[number] not in matched.values():
            matched[at] = sections[number]
    return matched


def _in_section(placed: PlacedBlock, section: _Section, name: str, contents: Contents) -> Locations:
    found, rows = Locations(), _by_key(placed.rows, section, contents)
    keys = {row.key for row in placed.rows}
    located = set(map(id, rows.values()))
    found.gaps += [
        Gap(name, f"the row {row.label!r}", row.key, tuple(row.cells.values()))
        for row in placed.rows
        if id(row) not in located
    ]
    found.warnings += [
        f"{name!r}, row {at + 1} repeats the key {key}, and is not read."
        for key, numbers in section.rows.items()
        for at in numbers
        if key in keys and at not in rows
    ]
    filled = {
        column
        for column in section.headings
        if any(not isinstance(contents.get((at, column), ""), str) for at in rows)
    }
    columns = _by_heading(placed.headings, section, filled)
    for position, column in list(_by_order(len(placed.headings), columns, section, filled)):
        columns[position] = column
        found.warnings.append(
            f"{name!r}, column {xl_col_to_name(column)} is read as "
            f"{placed.headings[position]!r}, although its heading now says otherwise."
        )
    found.add(_place_cells(placed.headings, rows, columns, name))
    return found


def _by_key(rows: Sequence[Row], section: _Section, contents: Contents) -> dict[int, Row]:
    """The rows that are still there, by number. Rows that share a key are taken in order."""
    sharing: dict[str, list[Row]] = {}
    for row in rows:
        sharing.setdefault(row.key, []).append(row)
    found: dict[int, Row] = {}
    for key, wanted in sharing.items():
        numbers = section.rows.get(key, [])
        if len(numbers) < len(wanted):  # their labels tell which of them are left
            texts = {contents.get((at, column)) for at in numbers for column in section.headings}
            wanted = [row for row in wanted if row.label in texts]
        found.update(zip(numbers, wanted, strict=False))
    return found


def _by_heading(headings: Sequence[str], section: _Section, filled: set[int]) -> dict[int, int]:
    """The column of each position whose heading is still there."""
    positions: dict[str, list[int]] = {}
    for position, heading in enumerate(headings):
        positions.setdefault(_plain(heading), []).append(position)
    columns: dict[int, int] = {}
    for heading, wanted in positions.items():
        headed = [column for column, text in section.headings.items() if text == heading]
        if len(headed) > len(wanted):  # such as a block's title that is also a heading
            headed = sorted(sorted(headed, key=lambda at: at not in filled)[: len(wanted)])
        columns.update(zip(wanted, headed, strict=False))
    return columns


def _by_order(
    width: int, columns: Mapping[int, int], section: _Section, filled: set[int]
) -> Iterator[tuple[int, int]]:
    """Reworded headings: as many columns of numbers as are lacking, between known neighbours."""
    for known, run in groupby(range(width), key=columns.__contains__):
        if known:
            continue
        lacking = list(run)
        left = columns.get(lacking[0] - 1, -1)
        right = columns.get(lacking[-1] + 1, len(section.headings))
        spare = [at for at in sorted(filled - set(columns.values())) if left < at < right]
        if len(spare) > len(lacking):
            spare = [column for column in spare if section.headings[column]]
        if len(spare) == len(lacking):
            yield from zip(lacking, spare, strict=True)


def _place_cells(
    headings: Sequence[str], rows: Mapping[int, Row], columns: Mapping[int, int], name: str
) -> Locations:
    found = Locations()
    for position, heading in enumerate(headings):
        cells = {row.cells[position]: at for at, row in rows.items() if position in row.cells}
        if position in columns:
            found.addresses |= {c: Address(name, at, columns[position]) for c, at in cells.items()}
        elif cells:
            found.gaps.append(
                Gap(name, f"the column {heading!r}", next(iter(cells)).key, (*cells,))
            )
    return found
