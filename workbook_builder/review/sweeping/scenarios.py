"""The scenarios of a sweep: a grid of ranges, a file, or lists of values."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import numpy as np

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.values import Change, read_value
from workbook_builder.common.errors import InputError, Problem, Unreadable, collecting
from workbook_builder.common.labels import is_total, plain_label
from workbook_builder.common.limits import MAX_SCENARIOS
from workbook_builder.files.grid import MOST_TITLE_ROWS, Grid, Row, read_grid, rows_below
from workbook_builder.files.numbers import is_figure, quoted
from workbook_builder.files.reading import read_bytes
from workbook_builder.model.evaluation import Array
from workbook_builder.model.nodes import Cell

SCENARIO = "scenario"
_NAME_HEADINGS = (SCENARIO, "name")

Range = tuple[Change, Change, int | str]


@dataclass(frozen=True)
class Scenarios:
    """`inputs` holds NaN for a blank. `shape` is a grid's steps, the last changing fastest."""

    names: Sequence[str | int]
    inputs: Mapping[str, Array]
    shape: tuple[int, ...] = ()


def from_ranges(case: LoadedCase, ranges: Mapping[str, Range]) -> Scenarios:
    """Every combination of the ranges' values, each from its low end to its high end."""
    problems: list[Problem] = []
    axes: dict[str, list[float]] = {}
    for key, (low, high, steps) in ranges.items():
        with collecting(problems, place := f"--vary {key}"):
            cell = _varied_cell(case, key, place, axes)
            axes[cell.key] = _steps(cell, low, high, _step_count(steps))
    _refuse(problems)
    shape = tuple(map(len, axes.values()))
    _require_count(count := math.prod(shape) if shape else 0, "--vary")
    inputs = {
        key: np.resize(np.repeat(values, math.prod(shape[at + 1 :])), count)
        for at, (key, values) in enumerate(axes.items())
    }
    return Scenarios(range(1, count + 1), inputs, shape)


def from_lists(case: LoadedCase, lists: Mapping[str, Iterable[Change]]) -> Scenarios:
    """The first scenario takes the first value of every list, and so on."""
    problems: list[Problem] = []
    inputs: dict[str, Array] = {}
    for key, given in lists.items():
        with collecting(problems, place := f"scenarios, {key}"):
            cell = _varied_cell(case, key, place, inputs)
            if isinstance(given, str) or not isinstance(given, Iterable):
                raise Unreadable("this is one value", "Give a list, with one for each scenario.")
            values = list(given)
            _require_count(len(values), place)
            places = (f"{place}, no. {number}" for number in range(1, len(values) + 1))
            inputs[cell.key] = _column(cell, zip(places, values, strict=True), ".", problems)
    lengths = {len(values) for values in inputs.values()}
    if len(lengths) > 1:
        what = f"the lists have from {min(lengths):,} to {max(lengths):,} values"
        problems.append(Problem("scenarios", what, "Give each a value for every scenario."))
    _refuse(problems)
    _require_count(count := max(lengths, default=0), "scenarios")
    return Scenarios(range(1, count + 1), inputs)


def from_file(case: LoadedCase, path: Path) -> Scenarios:
    """A column for each input, headed by its key, and perhaps one of the scenarios' names."""
    grid = read_grid(read_bytes(path), str(path))
    header = _header(case, grid)
    rows = [row for row in rows_below(grid, header) if _is_scenario(row)]
    _require_count(len(rows), grid.name)
    problems: list[Problem] = []
    inputs: dict[str, Array] = {}
    named = next(
        (at for at, text in enumerate(header.cells) if plain_label(text) in _NAME_HEADINGS), None
    )
    for at, heading in enumerate(header.cells):
        is_remark = "/" not in heading and not any(is_figure(row.cells[at]) for row in rows)
        if at == named or is_remark:
            continue
        with collecting(problems, place := f"{grid.name}, row {header.number}"):
            if not heading:
                raise Unreadable("a column has no heading", "Head it with an input's key.")
            cell = _varied_cell(case, heading, place, inputs)
            texts = ((f"{grid.name}, row {r.number}, column {heading}", r.cells[at]) for r in rows)
            inputs[cell.key] = _column(cell, texts, grid.decimal, problems)
    _refuse(problems)
    names = [(named is not None and row.cells[named]) or n for n, row in enumerate(rows, 1)]
    return Scenarios(names, inputs)


def _is_scenario(row: Row) -> bool:
    """Not a total, nor a rule of dashes under the headings."""
    return not any(map(is_total, row.cells)) and any(text.strip("-–— ") for text in row.cells)


def _header(case: LoadedCase, grid: Grid) -> Row:
    keys = {key.casefold() for key in case.book.cells}

    def likeness(row: Row) -> tuple[int, int]:
        known = sum(
            text.casefold() in keys or plain_label(text) in _NAME_HEADINGS for text in row.cells
        )
        return known, sum("/" in text for text in row.cells)

    header = max(grid.rows[:MOST_TITLE_ROWS], key=likeness, default=None)
    if header is None or not any("/" in text for text in header.cells):
        example = next(iter(case.inputs), "table/row/column")
        remedy = f"Head each column with an input's key, such as {example}, and list values below."
        raise InputError(Problem(grid.name, "there is no row of keys", remedy))
    return header


def _varied_cell(case: LoadedCase, key: str, place: str, earlier: Iterable[str]) -> Cell:
    cell = case.input_cell(key, place)
    if cell.key in earlier:
        raise Unreadable(f"{cell.key} is given twice", "Keep one.")
    if case.places.get(cell.key, "").startswith("--set "):
        raise Unreadable(f"{cell.key} is given with --set too", "Keep one.")
    return cell


def _column(
    cell: Cell, given: Iterable[tuple[str, Change]], decimal: str | None, problems: list[Problem]
) -> Array:
    values = []
    for place, change in given:
        try:
            values.append(_value(change, cell, decimal))
        except Unreadable as error:
            problems.append(Problem(place, error.what, error.remedy))
            values.append(math.nan)
    return np.array(values)


def _value(change: Change, cell: Cell, decimal: str | None = ".") -> float:
    value = read_value(change, cell, decimal)
    return math.nan if value is None else value


def _step_count(steps: int | str) -> int:
    text = str(steps).strip()
    if not (text.isdecimal() and len(text) < 10 and 1 <= int(text) <= MAX_SCENARIOS):
        remedy = f"Give a whole number from 1 to {MAX_SCENARIOS}; both ends are counted."
        raise Unreadable(f"{quoted(str(steps))} is not a number of steps", remedy)
    return int(text)


def _steps(cell: Cell, low: Change, high: Change, count: int) -> list[float]:
    # In decimals, so that each step is the number that would be typed for it.
    first, last = (Decimal(repr(_value(end, cell))) for end in (low, high))
    if first.is_nan() or last.is_nan():
        raise Unreadable("an end of the range is blank", "Give both ends.")
    if count == 1 and first != last:
        raise Unreadable("one step cannot reach both ends", "Give 2 steps or more.")
    values = [float(first + (last - first) * step / max(count - 1, 1)) for step in range(count)]
    if between := [value for value in values if not cell.unit.allows(value)]:
        whole_steps = int(abs(last - first)) + 1
        remedy = f"It must be {cell.unit.expectation()}; {whole_steps:,} steps would give each."
        raise Unreadable(f"these steps give {between[0]:.6g}", remedy)
    return values


def _require_count(count: int, where: str) -> None:
    if not count:
        raise InputError(Problem(where, "there are no scenarios", "Give at least one."))
    if count > MAX_SCENARIOS:
        what = f"there are {count:,} scenarios; the limit is {MAX_SCENARIOS:,}"
        raise InputError(Problem(where, what, "Use fewer, or split them between runs."))


def _refuse(problems: list[Problem]) -> None:
    if problems:
        raise InputError(*problems)
