"""Finds a workbook's cells after its rows, columns and sheets may have moved.

Rows are found by the Key column, and columns by their headings or, failing that, their order.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby, islice

from workbook_builder.common.reporting import counted
from workbook_builder.model.outline import BlockOutline, RowOutline, SheetOutline
from workbook_builder.xlsx.as_built import AsBuilt, plain
from workbook_builder.xlsx.placement import KEY_HEADING, TIE_OUT_SHEET, Address, quoted_sheet
from workbook_builder.xlsx.saved.contents import Contents, Formula

_CELLS_AT_TOP = 3
_LINE_HEADING = "line"


@dataclass(frozen=True)
class Damage:
    """A fault in a table itself, such as a deleted row. `keys` are the cells that it spoils."""

    kind: str
    key: str
    place: str
    table: str
    found: str
    expected: str
    keys: Sequence[str] = field(default=(), hash=False)


@dataclass(frozen=True, eq=False)
class FoundBlock:
    """`rows` are by their place on the sheet, and `columns` by their position as built."""

    outline: BlockOutline
    table: str
    sheet: str
    heading_row: int
    rows: Mapping[int, RowOutline]
    columns: Mapping[int, int]

    @property
    def rows_moved(self) -> bool:
        now = [self.rows[at] for at in sorted(self.rows)]
        return self.outline.in_order and now != list(filter({*now}.__contains__, self.outline.rows))

    @property
    def columns_moved(self) -> bool:
        now = [self.columns[position] for position in sorted(self.columns)]
        return now != sorted(now)


@dataclass
class Locations:
    """Where each cell is now, by key. Every cell without an address is among the `missing`.

    `names` has each sheet's name now, by its name as built.
    """

    addresses: dict[str, Address] = field(default_factory=dict)
    blocks: list[FoundBlock] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    missing: list[Damage] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add(self, other: "Locations") -> None:
        self.addresses |= other.addresses
        self.blocks += other.blocks
        self.names |= other.names
        self.missing += other.missing
        self.warnings += other.warnings

    def lose(self, sheet: str, table: str, part: str, key: str, keys: Sequence[str]) -> None:
        """A column that runs through several blocks of a sheet is lost once, not in each."""
        place, found = quoted_sheet(sheet), f"{part} is missing"
        for earlier in [one for one in self.missing if (one.place, one.found) == (place, found)]:
            self.missing.remove(earlier)
            key, keys = earlier.key, [*earlier.keys, *keys]
        wanted = f"its {counted(len(keys), 'cell')}" if keys else "the sheet"
        self.missing.append(
            Damage("missing", key, place, table, found, f"{wanted}, as built", keys)
        )


@dataclass(frozen=True, eq=False)
class _Section:
    """A row of headings, by column, and the rows in which each key stands below it."""

    row: int
    headings: dict[int, str]
    rows: dict[str, list[int]]


def locate(built: AsBuilt, sheets: Mapping[str, Contents]) -> Locations:
    found = Locations()
    words = {word for choices in built.choices.values() for word in choices}
    for sheet in built.sheets:
        if sheet.blocks:
            latest = next(reversed(found.addresses.values()), None)
            found.add(_locate_table(sheet, _starting_after(latest, sheets), words))
    for wanted in [*(sheet.name for sheet in built.sheets if not sheet.blocks), TIE_OUT_SHEET]:
        names = (name for name in sheets if _is_sheet(wanted, name, sheets[name]))
        if name := wanted if wanted in sheets else next(names, ""):
            found.names[wanted] = name
        else:
            found.lose(wanted, wanted, f"the sheet {wanted!r}", "", ())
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


def _locate_table(
    sheet: SheetOutline, sheets: Mapping[str, Contents], words: Collection[str]
) -> Locations:
    named = _on_sheet(sheet, sheet.name, sheets.get(sheet.name, {}), words)
    if named.addresses or named.missing:
        return named
    tried = {
        name: _on_sheet(sheet, name, contents, words)
        for name, contents in sheets.items()
        if not _is_sheet(TIE_OUT_SHEET, name, contents)
    }
    if candidates := [name for name, found in tried.items() if found.addresses]:
        # Of a renamed sheet and its copy, ours is the one that others draw on, or else the next.
        best = max(candidates, key=lambda n: (len(tried[n].addresses), _mentions(n, sheets)))
        unread = "".join(
            f" {name!r} is like it, but is not read." for name in candidates if name != best
        )
        tried[best].warnings.append(f"The sheet {sheet.name!r} is now named {best!r}.{unread}")
        return tried[best]
    part = f"the {KEY_HEADING} column" if sheet.name in sheets else f"the sheet {sheet.name!r}"
    named.lose(sheet.name, sheet.name, part, sheet.table, sheet.keys)
    return named


def _mentions(name: str, sheets: Mapping[str, Contents]) -> int:
    spellings = (f"{quoted_sheet(name)}!", f"{name}!")
    return sum(
        isinstance(held, Formula) and any(spelling in held.text for spelling in spellings)
        for other, contents in sheets.items()
        if other != name
        for held in contents.values()
    )


def _on_sheet(
    sheet: SheetOutline, name: str, contents: Contents, words: Collection[str]
) -> Locations:
    """Nothing at all if this sheet has none of the table's keys."""
    keys = {row.key for block in sheet.blocks for row in block.rows}
    columns = Counter(column for (_, column), held in contents.items() if held in keys)
    if not columns:
        return Locations()
    found = Locations(names={sheet.name: name})
    key_column = max(columns, key=lambda column: (columns[column], column))
    sections = _matched(sheet.blocks, _sections(contents, key_column))
    for at, block in enumerate(sheet.blocks):
        if section := sections.get(at):
            rows = _by_key(block.rows, section, contents)
            columns_now = _columns(block, section, rows, contents, words)
            _place(FoundBlock(block, sheet.name, name, section.row, rows, columns_now), found)
            found.warnings += _repeated_keys(section, rows, name)
        else:
            part = f"the block that begins with {block.rows[0].label!r}, or its row of headings,"
            found.lose(name, sheet.name, part, block.rows[0].key, block.keys)
    return found


def _sections(contents: Contents, key_column: int) -> list[_Section]:
    sections = []
    for (row, column), held in contents.items():
        if column != key_column or not isinstance(held, str):
            continue
        if held == KEY_HEADING:
            headings = {at: _folded(contents.get((row, at), "")) for at in range(key_column)}
            sections.append(_Section(row, headings, {}))
        elif sections:
            sections[-1].rows.setdefault(held, []).append(row)
    return sections


def _folded(heading: object) -> str:
    return plain(heading).casefold()


def _matched(blocks: Sequence[BlockOutline], sections: Sequence[_Section]) -> dict[int, _Section]:
    """Each block's section. Blocks may share their row keys, so headings count too."""
    pairs = []
    for at, block in enumerate(blocks):
        keys, headings = {row.key for row in block.rows}, set(map(_folded, block.headings))
        for number, section in enumerate(sections):
            if shared := len(keys & section.rows.keys()):
                alike = len(headings.intersection(section.headings.values()))
                size = len(keys | section.rows.keys())
                pairs.append((-shared / size - alike / len(headings), at, number))
    matched: dict[int, _Section] = {}
    for _, at, number in sorted(pairs):
        if at not in matched and sections[number] not in matched.values():
            matched[at] = sections[number]
    return matched


def _by_key(
    rows: Sequence[RowOutline], section: _Section, contents: Contents
) -> dict[int, RowOutline]:
    """The rows that are still there, by number. Rows that share a key are taken in order."""
    sharing: dict[str, list[RowOutline]] = {}
    for row in rows:
        sharing.setdefault(row.key, []).append(row)
    found: dict[int, RowOutline] = {}
    for key, wanted in sharing.items():
        numbers = section.rows.get(key, [])
        if len(numbers) < len(wanted):  # their labels tell which of them are left
            texts = {contents.get((at, column)) for at in numbers for column in section.headings}
            wanted = [row for row in wanted if row.label in texts]
        found.update(zip(numbers, wanted, strict=False))
    return found


def _repeated_keys(section: _Section, rows: Mapping[int, RowOutline], name: str) -> Iterator[str]:
    for key in dict.fromkeys(row.key for row in rows.values()):
        for at in section.rows[key]:
            if at not in rows:
                yield f"{name!r}, row {at + 1} repeats the key {key}, and is not read."


def _columns(
    block: BlockOutline,
    section: _Section,
    rows: Collection[int],
    contents: Contents,
    words: Collection[str],
) -> dict[int, int]:
    def is_value(held: object) -> bool:
        return not isinstance(held, str) or held in words

    filled = {
        column
        for column, heading in section.headings.items()
        if heading != _LINE_HEADING and any(is_value(contents.get((at, column), "")) for at in rows)
    }
    columns = _by_heading(block.headings, section, filled)
    used = sorted({position for row in block.rows for position in row.cells})
    return columns | dict(_by_order(used, columns, section, filled))


def _by_heading(headings: Sequence[str], section: _Section, filled: set[int]) -> dict[int, int]:
    """The column of each position whose heading is still there."""
    positions: dict[str, list[int]] = {}
    for position, heading in enumerate(headings):
        positions.setdefault(_folded(heading), []).append(position)
    columns: dict[int, int] = {}
    for heading, wanted in positions.items():
        headed = [column for column, text in section.headings.items() if text == heading]
        if len(headed) > len(wanted):  # such as a block's title that is also a heading
            headed = sorted(sorted(headed, key=lambda at: at not in filled)[: len(wanted)])
        columns.update(zip(wanted, headed, strict=False))
    return columns


def _by_order(
    used: Sequence[int], columns: Mapping[int, int], section: _Section, filled: set[int]
) -> Iterator[tuple[int, int]]:
    """Reworded headings: as many columns of numbers as are lacking, between known neighbours."""
    for known, run in groupby(used, key=columns.__contains__):
        if known:
            continue
        lacking = list(run)
        left = max((at for p, at in columns.items() if p < lacking[0]), default=-1)
        right = min(
            (at for p, at in columns.items() if p > lacking[-1]), default=len(section.headings)
        )
        spare = [at for at in sorted(filled - set(columns.values())) if left < at < right]
        if len(spare) > len(lacking):
            spare = [column for column in spare if section.headings[column]]
        if len(spare) == len(lacking):
            yield from zip(lacking, spare, strict=True)


def _place(block: FoundBlock, found: Locations) -> None:
    name, located = block.sheet, set(block.rows.values())
    found.blocks.append(block)
    for row in block.outline.rows:
        if row not in located:
            found.lose(name, block.table, f"the row {row.label!r}", row.key, [*row.cells.values()])
    for position, heading in enumerate(block.outline.headings):
        keys = {row.cells[position]: at for at, row in block.rows.items() if position in row.cells}
        if (column := block.columns.get(position)) is not None:
            found.addresses |= {key: Address(name, at, column) for key, at in keys.items()}
        elif keys:
            found.lose(name, block.table, f"the column {heading!r}", next(iter(keys)), [*keys])
