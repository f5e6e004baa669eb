"""Reading a case's input tables, as people save them."""

import re
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from workbook_builder.cases.shapes import Axis, Shape
from workbook_builder.cases.values import Change, read_value, unit_text
from workbook_builder.common.errors import Problem, Unreadable, collecting, did_you_mean
from workbook_builder.common.labels import is_total, plain_label
from workbook_builder.files.grid import MOST_TITLE_ROWS, Grid, Row, records, rows_below
from workbook_builder.files.numbers import is_figure, parse_number, quoted
from workbook_builder.model.nodes import Cell

if TYPE_CHECKING:
    from workbook_builder.cases.market import Hourly

_ASIDES = {"unit", "line", "linenumber", "lineno"}
_NOTHING = {"", "-", "--", "–", "—", "n/a", "na"}


@dataclass
class Reading:
    """What has been read so far: values, where each input stood, and what was wrong."""

    values: dict[str, float] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    hours: dict[str, "Hourly"] = field(default_factory=dict)
    earlier_units: set[tuple[str, str]] = field(default_factory=set)  # each with today's name
    reshaping: bool = False  # tables need not fit the settings, since a copy will be made to
    dropped: list[str] = field(default_factory=list)
    misfits: int = 0

    def lacks(self, problem: Problem) -> None:
        """The settings call for something that the table has not."""
        self.problems += [] if self.reshaping else [problem]
        self.misfits += 1

    def has_spare(self, problem: Problem) -> None:
        """The table has something that the settings do not call for."""
        self.lacks(problem)
        self.dropped.append(f"{problem.where}: {problem.what}.")

    def require_unit(self, stated: str, unit: str, place: str) -> None:
        """A figure beside another unit's name would otherwise be misread in silence."""
        names = [unit, *(earlier for earlier, now in self.earlier_units if now == unit)]
        if stated and unit and _unit_letters(stated) not in map(_unit_letters, names):
            what = f"the unit is given as {quoted(stated)}, but this input is in {unit}"
            remedy = f"Give the figures in {unit}, and write that as their unit."
            self.problems.append(Problem(place, what, remedy))

    def take(self, cell: Cell, given: Change, decimal: str | None, place: str) -> None:
        self.places[cell.key] = place
        if self.reshaping and given == "":
            return
        with collecting(self.problems, place):
            if (value := read_value(given, cell, decimal)) is not None:
                self.values[cell.key] = value


def read_list(grid: Grid, cells: Iterable[Cell], reading: Reading) -> None:
    """A table with one input a row: its key and its value."""
    unread = {cell.key.casefold(): cell for cell in cells}
    known = dict(unread)
    for record in records(grid, ["key", "value"], ["unit"]):
        key, place = record.fields["key"], f"{grid.name}, row {record.number}"
        if cell := unread.pop(key.casefold(), None):
            reading.require_unit(record.fields["unit"], unit_text(cell.unit), place)
            reading.take(cell, record.fields["value"], grid.decimal, f"{place} ({cell.key})")
        elif key.casefold() in known:
            reading.problems.append(Problem(place, f"{key} is listed twice", "Keep one row."))
        elif record.fields["value"]:
            suggestion = did_you_mean(key, (cell.key for cell in known.values()))
            what = f"{quoted(key)} is not one of this file's inputs"
            reading.has_spare(Problem(place, what, f"{suggestion}Correct or remove the row."))
    for cell in unread.values():
        if not cell.may_be_blank:
            what = f"there is no row for {cell.key} ({cell.label})"
            reading.lacks(Problem(grid.name, what, "Add one with that key and a value."))


def read_table(grid: Grid, shape: Shape, reading: Reading) -> None:
    """A table with labelled rows and columns, in any order, below any titles."""
    header = max(
        grid.rows[:MOST_TITLE_ROWS],
        key=lambda row: len({shape.columns.find(text) for text in row.cells} - {None}),
        default=None,
    )
    if header is None or not any(map(shape.columns.find, header.cells)):
        remedy = f"The columns must be headed {_some(shape.columns.labels.values())}."
        reading.has_spare(Problem(grid.name, "no row of headings was found", remedy))
    else:
        _TableReader(grid, shape, header, reading).read()


class _TableReader:
    def __init__(self, grid: Grid, shape: Shape, header: Row, reading: Reading) -> None:
        self.grid, self.shape, self.header, self.reading = grid, shape, header, reading
        self.body = rows_below(grid, header)
        free = [at for at, text in enumerate(header.cells) if not shape.columns.find(text)]
        self.labels_at = max(free or [0], key=self._row_labels_in)

    def _row_labels_in(self, at: int) -> int:
        return sum(bool(self.shape.rows.find(row.cells[at])) for row in self.body)

    def _has_figures(self, at: int) -> bool:
        """A column of remarks has none, and is passed over."""
        heading = plain_label(self.header.cells[at])
        return heading not in _ASIDES and any(is_figure(r.cells[at]) for r in self.body)

    def read(self) -> None:
        headings = {
            at: text
            for at, text in enumerate(self.header.cells)
            if at != self.labels_at and (self.shape.columns.find(text) or self._has_figures(at))
        }
        header_place = f"{self.grid.name}, row {self.header.number}"
        columns, total_columns = self._match("column", headings, lambda _: header_place)
        # A row with a label and no figures is a subheading or a footnote.
        labels = {
            at: row.cells[self.labels_at]
            for at, row in enumerate(self.body)
            if self.shape.rows.find(row.cells[self.labels_at])
            or any(row.cells[column] for column in columns.values())
        }
        rows, total_rows = self._match("row", labels, self._row_place)
        units_at = [at for at, text in enumerate(self.header.cells) if plain_label(text) == "unit"]
        for row, row_at in rows.items():
            for at in units_at:
                stated, unit = self.body[row_at].cells[at], self.shape.units.get(row, "")
                self.reading.require_unit(stated, unit, self._row_place(row_at))
            for column, column_at in columns.items():
                self._take(self.shape.cells.get((row, column)), row_at, column_at)
        for at in total_rows:
            for column_at in columns.values():
                self._foot((at, column_at), [(row_at, column_at) for row_at in rows.values()])
        for at in total_columns:
            for row_at in rows.values():
                self._foot((row_at, at), [(row_at, column_at) for column_at in columns.values()])

    def _match(
        self, kind: str, texts: dict[int, str], place: Callable[[int], str]
    ) -> tuple[dict[str, int], list[int]]:
        """The position of each row or column, by key, and the positions of totals."""
        axis = self.shape.rows if kind == "row" else self.shape.columns
        found: dict[str, int] = {}
        totals, problems = [], self.reading.problems
        for at, text in texts.items():
            key = axis.find(text)
            if key in found:
                what = f"there is a second {kind} for {axis.labels[key]}"
                problems.append(Problem(place(at), what, "Keep one, or correct its label."))
            elif key:
                found[key] = at
            elif is_total(text) or (text and plain_label(text) == self.shape.total):
                totals.append(at)
            else:
                self.reading.has_spare(_unknown(kind, text, axis, place(at)))
        cells = self.shape.cells.items()
        needed = {place[kind == "column"] for place, cell in cells if not cell.may_be_blank}
        for key, label in axis.labels.items():
            if key in needed and key not in found:
                what = f"there is no {kind} for {label}"
                self.reading.lacks(
                    Problem(self.grid.name, what, f"Add the {kind}, with its figures.")
                )
        return found, totals

    def _take(self, cell: Cell | None, row_at: int, column_at: int) -> None:
        text, place = self.body[row_at].cells[column_at], self._place(row_at, column_at)
        if cell:
            self.reading.take(cell, text, self.grid.decimal, place)
        elif text.casefold() not in _NOTHING:
            what = f"{quoted(text)} stands where this case has no input"
            remedy = "Clear it, or change the settings in case.toml so that it is used."
            self.reading.has_spare(Problem(place, what, remedy))

    def _foot(self, total_at: tuple[int, int], parts_at: list[tuple[int, int]]) -> None:
        texts = [self.body[row].cells[column] for row, column in (total_at, *parts_at)]
        if not texts[0]:
            return
        sums = []
        for mark in self.grid.decimal or ".,":  # without a known mark, it may foot under either
            with suppress(Unreadable):  # an unreadable input is reported where it is taken
                total, *parts = (parse_number(text, mark) for text in texts if text)
                added = sum(part.value for part in parts)
                rounding = sum(0.5 * 10**-number.places for number in (total, *parts))
                if abs(added - total.value) <= rounding:
                    return
                sums.append(added)
        if sums:
            self.reading.warnings.append(
                f"{self._place(*total_at)}: the total is {texts[0]}, but the figures add to "
                f"{min(sums, key=abs):,.10g}. The figures are used; check them."
            )

    def _row_place(self, at: int) -> str:
        return f"{self.grid.name}, row {self.body[at].number}"

    def _place(self, row_at: int, column_at: int) -> str:
        label = self.body[row_at].cells[self.labels_at]
        return f"{self._row_place(row_at)} ({label}), column {self.header.cells[column_at]}"


def _unit_letters(unit: str) -> str:
    spelled = (
        re.sub(r"¢|cents?", "c", unit.casefold()).replace("per", "").replace("or fraction", "")
    )
    return re.sub(r"[^a-z0-9$%]", "", spelled)


def _unknown(kind: str, text: str, axis: Axis, place: str) -> Problem:
    what = f"{quoted(text)} is not a {kind} of this table" if text else f"a {kind} has no label"
    remedy = f"It takes {_some(axis.labels.values())}; the settings in case.toml decide these."
    return Problem(place, what, did_you_mean(text, axis.labels.values()) + remedy)


def _some(labels: Collection[str]) -> str:
    return ", ".join(list(labels)[:12]) + (", ..." if len(labels) > 12 else "")
