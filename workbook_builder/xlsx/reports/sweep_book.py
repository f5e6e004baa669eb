"""A sweep as a workbook: a native chart, and the table of scenarios."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from io import BytesIO
from typing import Any

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.values import in_full
from workbook_builder.model.nodes import Cell
from workbook_builder.model.units import Style
from workbook_builder.xlsx.charts import CHART_FONT, as_name, new_chart
from workbook_builder.xlsx.page import Page
from workbook_builder.xlsx.reports.listing import HEADING_ROW, Heading, write_list
from workbook_builder.xlsx.styles import PALETTE, Styles, digits_format, number_format
from workbook_builder.xlsx.writer import new_workbook

Row = Sequence[str | float | None]

_SHEET = "Scenarios"
_KEY_ROW = HEADING_ROW + 1
_FIRST_ROW = _KEY_ROW + 1
_MOST_COLUMN_GROUPS = 30
_MOST_MARKERS = 50
_PRINTED_COLUMNS = 12
_CHART_SIZE, _CHART_ROWS = {"width": 980, "height": 560}, 28


@dataclass(frozen=True)
class _Series:
    """Part of a column of the table, by position among its rows and its cells."""

    name: str
    column: int
    rows: range


def sweep_workbook(
    case: LoadedCase,
    inputs: Sequence[Cell],
    outputs: Sequence[Cell],
    *,
    rows: Sequence[Row],
    shape: Sequence[int],
) -> bytes:
    """Each row is a name, the inputs, the outputs and perhaps a problem. `shape` is a grid's."""
    target, filing = BytesIO(), case.document.filing
    footer = f"{filing.utility}: {filing.title}" + " (illustrative)" * filing.illustrative
    workbook = new_workbook(target, f"Scenarios of {case.name}")
    styles = Styles(workbook)
    if outputs:
        page = Page(workbook, styles, "Chart")
        page.titles(f"Scenarios of {case.name}", footer)
        page.set_widths([145])
        chart = _chart(workbook, inputs, outputs, rows, shape)
        chart.set_size(_CHART_SIZE)
        page.sheet.insert_chart(HEADING_ROW, 0, chart, {"description": "Results of the scenarios"})
        page.set_up_printing(HEADING_ROW + _CHART_ROWS, 1, footer)
    page = Page(workbook, styles, _SHEET)
    page.titles(f"Scenarios of {case.name}", f"{footer}. These are values, not formulas.")
    _write_table(page, inputs, outputs, rows, footer)
    workbook.close()
    return target.getvalue()


def _write_table(
    page: Page, inputs: Sequence[Cell], outputs: Sequence[Cell], rows: Sequence[Row], footer: str
) -> None:
    cells = [*inputs, *outputs]
    headings = [Heading("Scenario", 22), *(Heading(_with_unit(c), 24, True) for c in cells)]
    headings += [Heading("Problem", 60)] * (len(rows[0]) > len(headings))
    write_list(page, headings, [])
    numbers = [_input_format(cell, rows, column) for column, cell in enumerate(inputs, 1)]
    numbers += [number_format(cell.unit) for cell in outputs]
    formats = [page.styles.get("left", "indented"), *(page.styles.get(number=n) for n in numbers)]
    for column, cell in enumerate(cells, 1):
        page.text(_KEY_ROW, column, cell.key, "quiet", "ruled", "right", "wrapped")
    for at, row in enumerate(rows, _FIRST_ROW):
        for column, item in enumerate(row):
            if isinstance(item, str):
                page.text(at, column, item, "wrapped", "indented", "failed" if column else "plain")
            elif item is not None:
                page.sheet.write_number(at, column, item, formats[column])
    page.sheet.freeze_panes(_FIRST_ROW, 1)
    end = _FIRST_ROW + len(rows)
    page.set_up_printing(end, len(headings), footer, HEADING_ROW)
    if len(headings) > _PRINTED_COLUMNS:
        page.sheet.fit_to_pages(math.ceil(len(headings) / _PRINTED_COLUMNS), 0)
        page.sheet.repeat_columns(0)


def _input_format(cell: Cell, rows: Sequence[Row], column: int) -> str:
    values = {value for row in rows if isinstance(value := row[column], float)}
    return number_format(in_full(cell.unit, *values))


def _chart(
    workbook: Any,
    inputs: Sequence[Cell],
    outputs: Sequence[Cell],
    rows: Sequence[Row],
    shape: Sequence[int],
) -> Any:
    """Against the input that changes fastest, for a grid; otherwise against the scenarios."""
    unit = outputs[0].unit
    axes = [at for at, steps in enumerate(shape) if steps > 1]
    if len(axes) > 1:
        title, series = outputs[0].label, list(_slices(inputs, rows, shape, axes))
    else:
        alike = [
            (at, c) for at, c in enumerate(outputs, len(inputs) + 1) if c.unit.name == unit.name
        ]
        series = [_Series(c.label, at, range(len(rows))) for at, c in alike[: len(PALETTE)]]
        title = outputs[0].label if len(series) == 1 else "Results of the scenarios"
        title += f" (the first {len(series)} in {unit.name})" * (len(series) < len(outputs))
    kind = "scatter" if axes else "column" if len(rows) <= _MOST_COLUMN_GROUPS else "line"
    number = digits_format(unit.places, unit.style is Style.PERCENT)
    subtype = {"subtype": "straight_with_markers"} if axes else {}
    chart = new_chart(workbook, {"type": kind} | subtype, title, unit.name, number)
    x_column = axes[-1] + 1 if axes else 0
    for one, colour in zip(series, PALETTE, strict=False):
        chart.add_series(_placed(one, x_column) | _look(kind, colour, len(one.rows)))
    if axes:
        chart.set_x_axis(_x_axis(inputs[axes[-1]], [row[x_column] for row in rows]))
    if len(series) == 1:
        chart.set_legend({"none": True})
    return chart


def _slices(
    inputs: Sequence[Cell], rows: Sequence[Row], shape: Sequence[int], axes: Sequence[int]
) -> Iterator[_Series]:
    """The first output, for an even spread of the combinations of the other inputs."""
    length = shape[axes[-1]]
    count = len(rows) // length
    shown = min(count, len(PALETTE))
    for start in (round(n * (count - 1) / (shown - 1)) * length for n in range(shown)):
        held = ((inputs[at], rows[start][at + 1]) for at in axes[:-1])
        name = "; ".join(f"{c.caption}: {c.unit.text(v)}" for c, v in held if isinstance(v, float))
        yield _Series(name, len(inputs) + 1, range(start, start + length))


def _placed(series: _Series, x_column: int) -> dict[str, Any]:
    first, last = _FIRST_ROW + series.rows[0], _FIRST_ROW + series.rows[-1]
    return {
        "name": as_name(series.name),
        "categories": [_SHEET, first, x_column, last, x_column],
        "values": [_SHEET, first, series.column, last, series.column],
    }


def _look(kind: str, colour: str, points: int) -> dict[str, Any]:
    paint = {"color": colour}
    if kind == "column":
        return {"fill": paint, "gap": 70}
    marker = {"type": "circle", "size": 4, "fill": paint, "border": paint}
    if kind == "line":  # listed scenarios have no order for a line to follow
        return {"line": {"none": True}, "marker": marker}
    few = points <= _MOST_MARKERS
    return {"line": paint | {"width": 1.75}, "marker": marker if few else {"type": "none"}}


def _x_axis(cell: Cell, column: Row) -> dict[str, Any]:
    values = [value for value in column if isinstance(value, float)]
    font = CHART_FONT | {"bold": False}
    return {
        "name": as_name(_with_unit(cell)),
        "name_font": font,
        "num_font": font,
        "num_format": number_format(cell.unit),
        "label_position": "low",
        "min": min(values),
        "max": max(values),
    }


def _with_unit(cell: Cell) -> str:
    return f"{cell.label} ({cell.unit.name})" if cell.unit.name else cell.label
