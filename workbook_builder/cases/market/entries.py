"""The rows of market files that belong to one location, still as text."""

import math
from dataclasses import dataclass
from pathlib import Path

from workbook_builder.cases.market.downloads import table_files
from workbook_builder.cases.market.layouts import Layout, Quantity, find_layout
from workbook_builder.common.errors import InputError, Problem, Unreadable, did_you_mean
from workbook_builder.common.labels import fold, is_total
from workbook_builder.common.limits import MAX_ROWS
from workbook_builder.files.grid import Grid, Row, read_grid, rows_below
from workbook_builder.files.numbers import Number, parse_number, quoted

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_MOST_LISTED = 30


@dataclass(frozen=True, slots=True)
class Entry:
    """One row, with what is needed to read it and to point to it."""

    file: str
    decimal: str | None
    layout: Layout
    row: Row

    def cell(self, column: int | None) -> str:
        return _cell(self.row, column)

    def where(self, column: int | None = None) -> str:
        place = f"{self.file}, row {self.row.number}"
        return place if column is None else f"{place}, column {self.layout.header.cells[column]!r}"

    def number(self) -> Number:
        return parse_number(self.cell(self.layout.measure.column), self.decimal)

    def flag(self, column: int | None) -> bool | None:
        """A true-or-false cell; true if the file has no such column, None if it is neither."""
        return True if column is None else _TRUTH.get(fold(self.cell(column)))


@dataclass(frozen=True, order=True)
class _Location:
    name: str
    id: str

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name and self.id else self.name or self.id


def read_entries(
    path: Path, quantity: Quantity, location: str | None, warnings: list[str]
) -> tuple[list[Entry], str]:
    """The current rows for a location, in file order, and the files' own name for it."""
    entries: list[Entry] = []
    present: set[_Location] = set()
    problems: list[Problem] = []
    for name, data in table_files(path):
        try:
            grid = read_grid(data, name)
            found = _at_location(grid, find_layout(grid, quantity), location, present)
            entries += _current(_without_totals(found, warnings))
        except InputError as error:
            problems += error.problems
        if len(entries) > MAX_ROWS:
            what = f"it holds more than the limit of {MAX_ROWS:,} rows"
            raise InputError(Problem(str(path), what, "Keep only the rows that are needed."))
    if problems:
        raise InputError(*problems)
    if present:
        return entries, _only_location(present, location, str(path), quantity)
    if location:
        warnings.append(f"{path.name} names no location; its prices are taken to be {location}'s.")
    return entries, ""


def _cell(row: Row, column: int | None) -> str:
    return "" if column is None else row.cells[column]


def _matches(place: _Location, wanted: str | None) -> bool:
    return not wanted or fold(wanted) in (fold(place.name), fold(place.id), fold(str(place)))


def _at_location(
    grid: Grid, layout: Layout, wanted: str | None, present: set[_Location]
) -> list[Entry]:
    """The wanted location's rows. Every location met is added to `present`."""
    rows = rows_below(grid, layout.header)
    if layout.location_name is not None or layout.location_id is not None:
        labels = [(_cell(r, layout.location_name), _cell(r, layout.location_id)) for r in rows]
        places = {pair: _Location(*pair) for pair in set(labels) if any(pair)}
        present.update(places.values())
        chosen = {pair for pair, place in places.items() if _matches(place, wanted)}
        if places:
            rows = [row for row, pair in zip(rows, labels, strict=True) if pair in chosen]
    return [Entry(grid.name, grid.decimal, layout, row) for row in rows]


def _only_location(
    present: set[_Location], wanted: str | None, where: str, quantity: Quantity
) -> str:
    # An id outlasts a change of name, and a name may be shared by several buses.
    distinct = {fold(p.id or p.name): p for p in sorted(present, reverse=True)}.values()
    chosen = {fold(p.id or p.name): p for p in sorted(present, reverse=True) if _matches(p, wanted)}
    if len(chosen) == 1:
        (place,) = chosen.values()
        return place.name or place.id
    listed = [str(place) for place in sorted(chosen.values() or distinct)]
    listing = ", ".join(listed[:_MOST_LISTED]) + (", ..." if len(listed) > _MOST_LISTED else "")
    if wanted and not chosen:
        what = f"it has no {quantity.noun} for {wanted!r}"
        hint = did_you_mean(wanted, [place.name for place in distinct])
        remedy = f"{hint}Set --location to one that it has: {listing}."
    elif wanted:
        what = f"{len(chosen)} locations are named {wanted!r}"
        remedy = f"Set --location to the id of one: {listing}."
    else:
        what = f"it has {len(chosen)} locations: {listing}"
        is_price = quantity.noun == "price"
        remedy = "Choose one with --location." if is_price else "Keep the rows of just one."
    raise InputError(Problem(where, what, remedy))


def _current(entries: list[Entry]) -> list[Entry]:
    """Without the rows that PJM has superseded by a later version."""
    problems = [
        Problem(
            entry.where(column),
            f"{quoted(entry.cell(column))} is neither true nor false",
            "Enter TRUE or FALSE, or download the file again.",
        )
        for entry in entries
        if entry.flag(column := entry.layout.is_current) is None
    ]
    if problems:
        raise InputError(*problems)
    return [entry for entry in entries if entry.flag(entry.layout.is_current)]


def _without_totals(entries: list[Entry], warnings: list[str]) -> list[Entry]:
    body: list[Entry] = []
    totals: list[Entry] = []
    for entry in entries:
        times = entry.layout.times
        is_sum = any(is_total(entry.cell(at)) for at in (times.time, times.date))
        (totals if is_sum else body).append(entry)
    for total in totals:
        try:
            printed, parts = total.number(), [entry.number() for entry in body]
        except Unreadable as error:
            warnings.append(f"{total.where()}: the total was not checked: {error.what}.")
            continue
        added = math.fsum(part.value for part in parts)
        finest = max((part.places for part in parts), default=0)
        rounding = (len(parts) * 10.0**-finest + 10.0**-printed.places) / 2
        if not math.isclose(added, printed.value, abs_tol=rounding):
            warnings.append(
                f"{total.where()}: the total is {printed.value:,.12g}, "
                f"but the rows add up to {added:,.12g}."
            )
    return body
