"""A table's chart, as shapes for an SVG drawing."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from textwrap import wrap

from workbook_builder.model.nodes import Cell
from workbook_builder.model.tables import Chart
from workbook_builder.model.units import Style
from workbook_builder.xlsx.styles import PALETTE

WIDTH, HEIGHT = 760, 210
_LEFT, _TOP, _BOTTOM = 62, 10, 166
_GRIDLINES, _MOST_LABELS, _LETTER, _LABEL_LINES = 4, 13, 6.2, 3
_WIDEST_COLUMN = 34


@dataclass(frozen=True)
class Point:
    cell: Cell
    x: float
    y: float


@dataclass(frozen=True)
class Series:
    name: str
    colour: str
    points: list[Point]


@dataclass(frozen=True)
class Drawing:
    """`zero` is the height at which columns start. A label is its place and its lines."""

    unit: str
    series: list[Series]
    gridlines: list[tuple[float, str]]
    labels: list[tuple[float, list[str]]]
    zero: float
    column_width: float
    width: int = WIDTH
    height: int = HEIGHT
    left: int = _LEFT
    bottom: int = _BOTTOM


def drawings(chart: Chart, values: Mapping[str, float]) -> list[Drawing]:
    """One for each unit, as load and price cannot share an axis."""
    by_unit: dict[str, dict[Cell, float]] = {}
    for line in chart.lines:
        for cell in filter(None, map(line.cells.get, chart.members)):
            if math.isfinite(values.get(cell.key, math.nan)):
                by_unit.setdefault(cell.unit.name, {})[cell] = values[cell.key]
    return [_drawing(chart, drawn) for drawn in by_unit.values()]


def _drawing(chart: Chart, drawn: Mapping[Cell, float]) -> Drawing:
    lines = list(dict.fromkeys(cell.line for cell in drawn))
    first = next(iter(drawn))
    step, low, high = _scale(min(0, *drawn.values()), max(0, *drawn.values()))
    slot = (WIDTH - _LEFT) / len(chart.members)
    middles = {member: _LEFT + (at + 0.5) * slot for at, member in enumerate(chart.members)}
    width = min(0.76 * slot / len(lines), _WIDEST_COLUMN) * (chart.kind == "column")

    def y(value: float) -> float:
        return round(_BOTTOM - (value / step - low) / (high - low) * (_BOTTOM - _TOP), 1)

    series = []
    for at, line in enumerate(lines):
        shift = (at - len(lines) / 2) * width
        cells = (cell for cell in drawn if cell.line is line)
        points = [Point(c, round(middles[c.member] + shift, 1), y(drawn[c])) for c in cells]
        series.append(Series(line.full_label, PALETTE[at % len(PALETTE)], points))
    places = -math.floor(math.log10(step)) - 2 * (first.unit.style is Style.PERCENT)
    axis = first.unit.zero_as("").shown(max(places, 0))
    every = math.ceil(len(chart.members) / _MOST_LABELS)
    room, names = max(int(slot * every / _LETTER), 4), {c.member: c.member_label for c in drawn}
    return Drawing(
        unit=first.unit.name,
        series=series,
        gridlines=[(y(n * step), axis.text(n * step)) for n in range(low, high + 1)],
        labels=[
            (
                round(middles[m], 1),
                wrap(names.get(m, ""), room, max_lines=_LABEL_LINES, placeholder="…"),
            )
            for m in chart.members[::every]
        ],
        zero=y(0),
        column_width=round(width, 1),
    )


def _scale(least: float, most: float) -> tuple[float, int, int]:
    """A round step between gridlines, and the multiples of it at the bottom and the top."""
    rough = (most - least) / _GRIDLINES or 1
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough * 0.8)
    low = math.floor(least / step)
    return step, low, max(math.ceil(most / step), low + 1)
