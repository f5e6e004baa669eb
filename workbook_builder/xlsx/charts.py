"""Native Excel charts of a table's cells."""

from dataclasses import replace
from math import ceil, floor, log10
from typing import Any

from workbook_builder.common.reporting import one_line
from workbook_builder.model.tables import Chart, Line, Table
from workbook_builder.model.units import Style, Unit
from workbook_builder.xlsx.page import Page
from workbook_builder.xlsx.placement import FIRST_VALUE_COLUMN, LABEL_COLUMN, Layout
from workbook_builder.xlsx.styles import GREY, NAVY, PALETTE, ROW_HEIGHT, digits_format
from workbook_builder.xlsx.table_sheet import Content

CHART_ROWS, _ROWS_FOR_LABELS = 18, 6
_LABELS_ACROSS = 250  # characters
_WIDEST = 1000  # pixels
_MOST_CATEGORIES, _MOST_COLUMNS = 14, 60  # in one column chart
_MOST_LABELS = 12  # along a line chart
CHART_FONT = {"name": "Calibri", "size": 10, "color": GREY}
# XlsxWriter's 360 means level, so that long labels are wrapped rather than slanted.
_CATEGORY_AXIS = {"num_font": CHART_FONT | {"rotation": 360}, "label_position": "low"}


def as_name(text: str) -> str:
    """XlsxWriter takes a name that looks like a reference to a cell for one."""
    return one_line(text).replace("!", "! ")


def new_chart(
    workbook: Any,
    kind: dict[str, str],
    title: str,
    axis: str,
    number: str,
    low: float | None = None,
) -> Any:
    """An empty chart in the house style."""
    chart = workbook.add_chart(kind)
    chart.set_title({"name": as_name(title), "name_font": CHART_FONT | {"size": 11, "color": NAVY}})
    chart.set_x_axis({"num_font": CHART_FONT, "label_position": "low"})
    gridlines = {"major_gridlines": {"visible": True, "line": {"color": "#E3E6EB"}}}
    chart.set_y_axis(_value_axis(axis, number, low) | gridlines)
    chart.set_legend({"position": "bottom", "font": CHART_FONT})
    chart.set_chartarea({"border": {"color": "#E3E6EB"}})
    chart.set_size({"width": _WIDEST, "height": _height(CHART_ROWS)})
    return chart


def _height(rows: int) -> int:
    """In pixels, with a row to spare."""
    return int((rows - 1) * ROW_HEIGHT / 0.75)


def _is_crowded(spec: Chart) -> bool:
    """Whether its labels, wrapped or slanted, would leave little height for the columns."""
    labels = spec.lines[0].block.members
    longest = max((len(labels.get(member, "")) for member in spec.members), default=0)
    return spec.kind == "column" and longest * len(spec.members) > _LABELS_ACROSS


def _value_axis(name: str, number: str, low: float | None) -> dict[str, Any]:
    return {
        "name": as_name(name),
        "name_font": CHART_FONT | {"bold": False},
        "num_font": CHART_FONT,
        "num_format": number,
        "min": low,
        "line": {"none": True},
    }


def _axis_format(values: list[float], is_percent: bool) -> str:
    """Two digits of the largest value, which is as many as the gridlines can have."""
    largest = max(map(abs, values), default=0) * (100 if is_percent else 1) or 1
    return digits_format(max(1 - floor(log10(largest)), 0), is_percent)


def write_charts(
    workbook: Any, page: Page, row: int, table: Table, content: Content, width: int
) -> int:
    """Returns the row below them."""
    specs = [spec for block in table.blocks for spec in block.charts]
    for spec in specs:
        for part in _parts(spec):
            chart = _chart(workbook, part, content)
            rows = CHART_ROWS + _ROWS_FOR_LABELS * _is_crowded(part)
            chart.set_size({"width": min(width, _WIDEST), "height": _height(rows)})
            page.keep_together_from(row + 1)
            # Set down a little, or its border would print at the foot of the page before.
            options = {"description": part.title, "y_offset": 4}
            page.sheet.insert_chart(row + 1, LABEL_COLUMN, chart, options)
            row += rows
    return row + bool(specs)


def _parts(spec: Chart) -> list[Chart]:
    """Many classes are spread evenly over several charts, so that each keeps its label."""
    lines = [line for line in spec.lines if any(member in line.cells for member in spec.members)]
    if not lines:
        return []
    most = max(min(_MOST_CATEGORIES, _MOST_COLUMNS // len(lines)), 1)
    count = ceil(len(spec.members) / most) if spec.kind == "column" else 1
    ends = [len(spec.members) * index // count for index in range(count + 1)]
    return [
        replace(
            spec,
            title=spec.title + f" ({index + 1} of {count})" * (count > 1),
            lines=lines,
            members=spec.members[ends[index] : ends[index + 1]],
        )
        for index in range(count)
    ]


def _chart(workbook: Any, spec: Chart, content: Content) -> Any:
    """In a line chart, lines in a second unit, such as load beside price, get the right axis."""
    name = _unit(spec.lines[0]).name
    right = [line for line in spec.lines if spec.kind == "line" and _unit(line).name != name]
    left = [line for line in spec.lines if _unit(line).name == name or not right]
    chart = new_chart(workbook, {"type": spec.kind}, spec.title, *_scale(left, spec, content))
    chart.set_x_axis(_CATEGORY_AXIS)
    if right:
        chart.set_y2_axis(_value_axis(*_scale(right, spec, content)))
    if spec.kind == "line":
        step = ceil(len(spec.members) / _MOST_LABELS)
        step = ceil(step / 24) * 24 if step > 12 else step  # the same hour of each day
        chart.set_x_axis(_CATEGORY_AXIS | {"interval_unit": step, "major_tick_mark": "none"})
    for index, line in enumerate(spec.lines):
        colour = {"color": PALETTE[index % len(PALETTE)]}
        look: dict[str, Any] = {"fill": colour, "gap": 70}
        if spec.kind == "line":
            look = {"line": colour | {"width": 1.25}, "y2_axis": _unit(line).name != name}
        chart.add_series(_series(line, spec, content.layout) | look)
    if len(spec.lines) == 1:
        chart.set_legend({"none": True})
    return chart


def _unit(line: Line) -> Unit:
    return next(iter(line.cells.values())).unit


def _scale(lines: list[Line], spec: Chart, content: Content) -> tuple[str, str, float | None]:
    """An axis's name, number format and lowest value."""
    unit = _unit(lines[0])
    cells = [cell for line in lines for m in spec.members if (cell := line.cells.get(m))]
    drawn = [content.case.values.get(cell.key, 0) for cell in cells]
    # Excel starts columns of like height above zero, which overstates their differences.
    low = 0 if min([unit.low, *drawn]) >= 0 else None
    return unit.name, _axis_format(drawn, unit.style is Style.PERCENT), low


def _series(line: Line, spec: Chart, layout: Layout) -> dict[str, Any]:
    """A line may lack some of the members, and may stand on another sheet than its chart."""
    block, at = line.block, layout.addresses[next(iter(line.cells.values()))]
    placed = next(p for sheet in layout.sheets for p in sheet.blocks if p.block is block)
    sheet, heading = at.sheet, placed.heading_row
    if block.runs_down:
        rows = {next(iter(row.cells.values())).member: n for n, row in placed.numbered_rows()}
        shown = [rows[member] for member in spec.members if member in rows] or [heading]
        return {
            "name": [sheet, heading, at.column],
            "categories": [sheet, shown[0], LABEL_COLUMN, shown[-1], LABEL_COLUMN],
            "values": [sheet, shown[0], at.column, shown[-1], at.column],
        }
    first, last = (FIRST_VALUE_COLUMN + block.positions[spec.members[end]] for end in (0, -1))
    return {
        "name": [sheet, at.row, LABEL_COLUMN],
        "categories": [sheet, heading, first, heading, last],
        "values": [sheet, at.row, first, at.row, last],
    }
