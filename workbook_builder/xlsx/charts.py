"""Native Excel charts of a table's cells."""

from math import floor, log10
from typing import Any

from workbook_builder.common.reporting import one_line
from workbook_builder.model.tables import Chart
from workbook_builder.model.units import Style
from workbook_builder.xlsx.placement import LABEL_COLUMN, PlacedBlock
from workbook_builder.xlsx.styles import GREY, NAVY, PALETTE, ROW_HEIGHT, digits_format
from workbook_builder.xlsx.table_sheet import Content

CHART_ROWS = 17
_WIDEST = 1000  # pixels
CHART_FONT = {"name": "Calibri", "size": 9, "color": GREY}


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
    chart.set_y_axis(
        {
            "name": as_name(axis),
            "name_font": CHART_FONT | {"bold": False},
            "num_font": CHART_FONT,
            "num_format": number,
            "min": low,
            "line": {"none": True},
            "major_gridlines": {"visible": True, "line": {"color": "#E3E6EB"}},
        }
    )
    chart.set_legend({"position": "bottom", "font": CHART_FONT})
    chart.set_chartarea({"border": {"color": "#E3E6EB"}})
    chart.set_size({"width": _WIDEST, "height": int((CHART_ROWS - 1) * ROW_HEIGHT / 0.75)})
    return chart


def _axis_format(values: list[float], is_percent: bool) -> str:
    """Two digits of the largest value, which is as many as the gridlines can have."""
    largest = max(map(abs, values), default=0) * (100 if is_percent else 1) or 1
    return digits_format(max(1 - floor(log10(largest)), 0), is_percent)


def block_chart(
    workbook: Any, spec: Chart, placed: PlacedBlock, content: Content, width: int
) -> Any:
    addresses, unit = content.layout.addresses, spec.lines[0].cells[spec.members[0]].unit
    cells = [cell for line in spec.lines for m in spec.members if (cell := line.cells.get(m))]
    drawn = [content.case.values.get(cell.key, 0) for cell in cells]
    number = _axis_format(drawn, unit.style is Style.PERCENT)
    # Excel starts columns of like height above zero, which overstates their differences.
    low = 0 if min(unit.low, *drawn) >= 0 else None
    chart = new_chart(workbook, {"type": spec.kind}, spec.title, unit.name, number, low)
    chart.set_size({"width": min(width, _WIDEST)})
    for index, line in enumerate(spec.lines):
        first, last = (addresses[line.cells[spec.members[end]]] for end in (0, -1))
        sheet, heading = first.sheet, placed.heading_row
        if placed.block.runs_down:
            name = [sheet, heading, first.column]
            categories = [sheet, first.row, LABEL_COLUMN, last.row, LABEL_COLUMN]
        else:
            name = [sheet, first.row, LABEL_COLUMN]
            categories = [sheet, heading, first.column, heading, last.column]
        colour = {"color": PALETTE[index % len(PALETTE)]}
        look = {"fill": colour, "gap": 70} if spec.kind == "column" else {"line": colour}
        values = [*first, last.row, last.column]
        chart.add_series({"name": name, "categories": categories, "values": values} | look)
    if len(spec.lines) == 1:
        chart.set_legend({"none": True})
    return chart
