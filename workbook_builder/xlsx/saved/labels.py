"""Whether each number still stands under its own label, heading and unit."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date

from workbook_builder.common.labels import plain_label
from workbook_builder.files.dates import parse_month
from workbook_builder.files.numbers import is_figure, quoted
from workbook_builder.model.outline import RowOutline
from workbook_builder.model.units import to_serial
from workbook_builder.xlsx.as_built import plain
from workbook_builder.xlsx.placement import Address, quoted_sheet
from workbook_builder.xlsx.saved.contents import Contents, Day, Held, described
from workbook_builder.xlsx.saved.locating import Damage, FoundBlock

_UNDO = "Undo that, or type this workbook's inputs into a newly built one"
_MOST_NAMED = 3
# Fewer numbers that change places may be a correction, and in order of size by chance.
_FEWEST_SORTED = 5


def misplaced(
    blocks: Sequence[FoundBlock], sheets: Mapping[str, Contents], inputs: Mapping[str, float]
) -> Iterator[Damage]:
    """`inputs` are the values as built, by key."""
    value_columns: dict[str, set[int]] = {}
    for block in blocks:
        value_columns.setdefault(block.sheet, set()).update(block.columns.values())
    for block in (block for block in blocks if block.columns):
        reader = _BlockReader(block, sheets[block.sheet], value_columns[block.sheet])
        if shuffled := reader.shuffled_rows() or _sorted_apart(block, reader.contents, inputs):
            yield shuffled
        else:
            yield from reader.relabelled_rows()
            yield from reader.regrouped_rows()
            yield from reader.stray_numbers()
        yield from reader.relabelled_columns()


def reordered(block: FoundBlock) -> Damage | None:
    """The fault to report if formulas have suffered from rows or columns that changed places."""
    if block.rows_moved:
        kind, parts, place = "sorted-rows", "rows", _rows_named(block, block.rows)
    elif block.columns_moved:
        kind, parts, place = "swapped-columns", "columns", _rows_named(block, [block.heading_row])
    else:
        return None
    found = f"its {parts} have changed places, so formulas now take one's figures for another's"
    expected = f"the {parts} in the order in which they were built. {_UNDO}"
    keys = block.outline.keys
    return Damage(kind, block.outline.rows[0].key, place, block.table, found, expected, keys)


def _sorted_apart(
    block: FoundBlock, contents: Contents, inputs: Mapping[str, float]
) -> Damage | None:
    """A column of inputs that holds the numbers it was built with, but now in order of size."""
    for position, column in block.columns.items():
        rows = {
            at: row for at, row in sorted(block.rows.items()) if row.cells.get(position) in inputs
        }
        held = [contents.get((at, column)) for at in rows]
        built = [inputs[row.cells[position]] for row in rows.values()]
        if held == built or not all(isinstance(one, float) for one in held):
            continue
        now, rising = list(map(plain, held)), list(map(plain, sorted(built)))
        moved = sum(a != plain(b) for a, b in zip(now, built, strict=True))
        if moved >= _FEWEST_SORTED and now in (rising, rising[::-1]):
            found = (
                f"the numbers under {block.outline.headings[position]!r} have been sorted by size "
                "without their labels, so the formulas take each row's figures for another's"
            )
            expected = f"each number beside its own label. {_UNDO}"
            key, place = block.outline.rows[0].key, _rows_named(block, rows)
            keys = block.outline.keys
            return Damage("sorted-rows", key, place, block.table, found, expected, keys)
    return None


def _rows_named(block: FoundBlock, numbers: Collection[int]) -> str:
    return f"{quoted_sheet(block.sheet)}!{min(numbers) + 1}:{max(numbers) + 1}"


def _says(held: Held | None, label: str) -> bool:
    """In these words, or in others for the same month."""
    if held is None:
        return not plain(label)
    if held == label or plain_label(plain(held)) == plain_label(plain(label)):
        return True
    month = parse_month(label)
    if isinstance(held, Day) and month and month[0]:  # as Excel takes "June 2026" when it is typed
        return held.serial == to_serial(date(month[0], month[1], 1))
    return month is not None and isinstance(held, str) and parse_month(held) == month


def _is_unit(held: Held | None, unit: str) -> bool:
    return held == unit or sorted(plain(held).split(",")) == sorted(plain(unit).split(","))


class _BlockReader:
    def __init__(self, block: FoundBlock, contents: Contents, value_columns: set[int]) -> None:
        self.block, self.contents, self.value_columns = block, contents, value_columns
        self.left = range(min(block.columns.values()))
        self.label_column = self._column_of({at: row.label for at, row in block.rows.items()}, "")
        self.mislabelled = [
            at for at, row in block.rows.items() if not _says(self._label(at), row.label)
        ]

    def _column_of(self, texts: Mapping[int, str], heading: str) -> int:
        """Where these words stand: under their heading, or else wherever most of them do."""
        under = (c for c in self.left if self.contents.get((self.block.heading_row, c)) == heading)
        if (column := next(under, None)) is not None:
            return column
        wanted = set(texts.values())
        held = [(c, self.contents.get((at, c))) for at in texts for c in self.left]
        votes = Counter(column for column, text in held if text in wanted)
        if not votes:
            votes = Counter({column: len(text) for column, text in held if isinstance(text, str)})
        return max(votes, key=votes.__getitem__, default=0)

    def _label(self, at: int) -> Held | None:
        return self.contents.get((at, self.label_column))

    def shuffled_rows(self) -> Damage | None:
        """One fault for labels that have changed places, as a sort leaves them."""
        rows, moved = self.block.rows, self.mislabelled
        found, wanted = ([self._label(at) for at in moved], [rows[at].label for at in moved])
        if not moved or Counter(map(plain, found)) != Counter(map(plain, wanted)):
            return None
        named = [
            f"row {at + 1} reads {self._label(at)!r} but is {rows[at].label!r}" for at in moved
        ]
        more = f"; and {len(moved) - _MOST_NAMED} more" * (len(moved) > _MOST_NAMED)
        what = (
            "its rows have been sorted, or their labels exchanged, so the formulas take each "
            f"row's figures for another's: {'; '.join(named[:_MOST_NAMED])}{more}"
        )
        place, keys = _rows_named(self.block, moved), self.block.outline.keys
        expected = f"the rows in the order in which they were built. {_UNDO}"
        return Damage(
            "sorted-rows", rows[moved[0]].key, place, self.block.table, what, expected, keys
        )

    def relabelled_rows(self) -> Iterator[Damage]:
        rows = self.block.rows
        for at in self.mislabelled:
            yield self._changed("changed-label", at, self.label_column, "label", rows[at].label)
        for kind, part, heading, texts, agrees in (
            ("changed-unit", "unit", "Unit", {at: r.unit for at, r in rows.items()}, _is_unit),
            (
                "changed-label",
                "line number",
                "Line",
                {at: r.number for at, r in rows.items()},
                _says,
            ),
        ):
            given = {at: text for at, text in texts.items() if text}
            column = self._column_of(given, heading) if given else 0
            for at, text in given.items():
                if not agrees(self.contents.get((at, column)), text):
                    yield self._changed(kind, at, column, part, text)

    def regrouped_rows(self) -> Iterator[Damage]:
        """Rows that stand under another subheading than their own, such as Filed for Proposed."""
        block, above = self.block, ""
        known = {plain_label(plain(row.subheading)) for row in block.outline.rows if row.subheading}
        astray: dict[tuple[str, str], list[int]] = {}
        for at in range(block.heading_row + 1, max(block.rows) + 1) if known else ():
            if (row := block.rows.get(at)) is None:
                held = self._label(at)
                if isinstance(held, str) and plain_label(plain(held)) in known:
                    above = held
            elif row.subheading and not _says(above, row.subheading):
                astray.setdefault((above, row.subheading), []).append(at)
        if astray and block.rows_moved and (damage := reordered(block)):
            yield replace(
                damage,
                found="its rows have changed places, and some stand under another's subheading",
            )
            return
        for (above, own), places in astray.items():
            rows = [block.rows[at] for at in places]
            yield Damage(
                "changed-label",
                rows[0].key,
                _rows_named(block, places),
                f"{block.table}: {own}",
                f"these rows now stand under {quoted(above)}"
                if above
                else "the subheading above these rows has been changed or removed",
                f"the subheading {own!r}, which is what the formulas take them for",
                [key for row in rows for key in row.cells.values()],
            )

    def _changed(self, kind: str, at: int, column: int, part: str, wanted: str) -> Damage:
        row, held = self.block.rows[at], self.contents.get((at, column))
        return Damage(
            kind,
            row.key,
            str(Address(self.block.sheet, at, column)),
            f"{self.block.table}: {row.label}",
            f"the row's {part} {_now(held)}",
            f"{wanted!r}, which is what the formulas take it for",
            [*row.cells.values()],
        )

    def relabelled_columns(self) -> Iterator[Damage]:
        block = self.block
        for position, column in block.columns.items():
            held = self.contents.get((block.heading_row, column))
            if not _says(held, heading := block.outline.headings[position]):
                keys = [row.cells[position] for row in block.rows.values() if position in row.cells]
                place = str(Address(block.sheet, block.heading_row, column))
                found = f"the column's heading {_now(held)}"
                expected = f"{heading!r}, which is what the formulas take it for"
                yield Damage(
                    "changed-label", "".join(keys[:1]), place, block.table, found, expected, keys
                )

    def stray_numbers(self) -> Iterator[Damage]:
        for at, row in self.block.rows.items():
            own = {self.block.columns.get(position) for position in row.cells}
            for column in sorted(self.value_columns - own):
                held = self.contents.get((at, column))
                if held is not None and (not isinstance(held, str) or is_figure(held)):
                    yield self._stray(row, Address(self.block.sheet, at, column), held)

    def _stray(self, row: RowOutline, address: Address, held: Held) -> Damage:
        found = f"it holds {described(held)}, which no formula of the method uses"
        expected = "an empty cell. The case's settings decide which cells a table has"
        label = f"{self.block.table}: {row.label}"
        return Damage("stray-number", row.key, str(address), label, found, expected)


def _now(held: Held | None) -> str:
    if held is None:
        return "has been cleared"
    return f"now reads {quoted(held)}" if isinstance(held, str) else f"is now {described(held)}"
