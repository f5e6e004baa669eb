"""published.csv: the figures that a filing prints, by key."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum

from workbook_builder.common.errors import InputError, Problem, Unreadable, did_you_mean
from workbook_builder.common.labels import is_total
from workbook_builder.files.grid import Grid, Record, records
from workbook_builder.files.numbers import parse_number, parse_within, quoted
from workbook_builder.files.writing import csv_text
from workbook_builder.model.book import Book
from workbook_builder.model.nodes import make_key
from workbook_builder.model.units import Unit

PUBLISHED = "published"
_CONSISTENT = ("", "exact", "rounding")
_INCONSISTENT = ("filing-error", "unexplained")


@dataclass(frozen=True)
class Figure:
    """`value`, `places` and `tolerance` are in the cell's terms: 43% is 0.43, to 2 places.

    `tolerance` is None where the file gives none. `lost_zeros` counts those put back.
    """

    key: str
    value: float
    places: int
    is_percent: bool
    tolerance: float | None
    status: str
    note: str
    lost_zeros: int = 0

    @property
    def half_unit(self) -> float:
        return 0.5 * 10.0**-self.places

    @property
    def may_differ(self) -> bool:
        """Whether the filing is known to disagree with its own method here."""
        return self.status in _INCONSISTENT

    @property
    def printed(self) -> str:
        return self.like_printed(self.value)

    def with_zeros(self, places: int) -> "Figure":
        """With its line's `places`, since spreadsheets drop the zeros that end a number.

        A tolerance says how fine the print is, so it gets back only the zeros that this implies.
        """
        if self.tolerance is not None:
            implied = math.ceil(round(-math.log10(2 * self.tolerance), 6)) if self.tolerance else 0
            places = min(places, implied)
        if places <= self.places:
            return self
        return replace(self, places=places, lost_zeros=places - self.places)

    def like_printed(self, value: float, more_places: int = 0, grouping: str = "") -> str:
        places = self.places + more_places
        if self.is_percent:
            return f"{value * 100:{grouping}.{max(places - 2, 0)}f}%"
        return f"{value:{grouping}.{max(places, 0)}f}"


class Outcome(StrEnum):
    EXACT = "exact"
    ROUNDING = "within input rounding"
    KNOWN = "known difference"
    DISCREPANCY = "discrepancy"
    NO_CELL = "no such cell"

    @property
    def ties(self) -> bool:
        return self in (Outcome.EXACT, Outcome.ROUNDING)

    @property
    def fails(self) -> bool:
        return self in (Outcome.DISCREPANCY, Outcome.NO_CELL)


@dataclass(frozen=True)
class Tie:
    """A printed figure beside the built one, and how far apart they were allowed to be."""

    figure: Figure
    built: float | None
    allowed: float
    outcome: Outcome


def read_published(grid: Grid, book: Book | None = None) -> tuple[Figure, ...]:
    """Figures are named by `table`, `row` and `column`, or by `key`.

    The ranges of the book's cells may settle a decimal mark that the file leaves open.
    """
    cells = book.cells.values() if book and not grid.decimal else ()
    units = {cell.key.casefold(): cell.unit for cell in cells}
    headings = {text.casefold() for row in grid.rows for text in row.cells}
    names = ["key"] if "key" in headings and "table" not in headings else ["table", "row"]
    figures: dict[str, Figure] = {}
    problems = []
    for record in records(grid, [*names, "printed"], ["column", "tolerance", "status", "note"]):
        place = f"{grid.name}, row {record.number}"
        if is_total(record.fields[names[0]]) and not record.fields.get("row"):
            continue
        try:
            figure = _figure(record, grid.decimal, units)
        except Unreadable as error:
            problems.append(Problem(place, error.what, error.remedy))
            continue
        if figure.key in figures:
            problems.append(Problem(place, f"{figure.key} is listed twice", "Keep one row."))
        figures[figure.key] = figure
    if problems:
        raise InputError(*problems)
    return tuple(figures.values())


def _figure(record: Record, decimal: str | None, units: Mapping[str, Unit]) -> Figure:
    fields = record.fields
    key = fields.get("key") or make_key(
        fields.get("table", ""), fields.get("row", ""), fields["column"]
    )
    if not key.strip("/"):
        raise Unreadable("the row names no cell", "Enter its key, or delete the row.")
    unit = units.get(key.casefold())
    printed = parse_within(fields["printed"], decimal, unit.allows if unit else math.isfinite)
    is_percent = printed.symbol == "%"
    tolerance = None
    if fields["tolerance"]:
        given = parse_number(fields["tolerance"], decimal)
        if given.value < 0:
            raise Unreadable("the tolerance is negative", "Give it without a sign.")
        # A percentage's tolerance is in percentage points.
        tolerance = given.value / 100 if is_percent and given.symbol != "%" else given.value
    status, statuses = fields["status"].casefold(), _CONSISTENT + _INCONSISTENT
    if status not in statuses:
        remedy = f"{did_you_mean(status, statuses)}Use {', '.join(statuses[1:])} or nothing."
        raise Unreadable(f"{quoted(status)} is not a status", remedy)
    return Figure(key, printed.value, printed.places, is_percent, tolerance, status, fields["note"])


def _plain(number: float) -> str:
    return format(Decimal(f"{number:.12g}"), "f")


def published_text(figures: Iterable[Figure]) -> str:
    rows = [("table", "row", "column", "printed", "tolerance", "status", "note")]
    for figure in figures:
        table, row, column = [*figure.key.split("/", 2), "", ""][:3]
        scale = 100 if figure.is_percent else 1
        tolerance = "" if figure.tolerance is None else _plain(figure.tolerance * scale)
        rows.append((table, row, column, figure.printed, tolerance, figure.status, figure.note))
    return csv_text(rows)
