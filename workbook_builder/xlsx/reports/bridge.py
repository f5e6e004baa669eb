"""A bridge chart, made of stacked columns, for whichever rate the reader chooses."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_range_abs

from workbook_builder.model.units import Unit
from workbook_builder.xlsx.charts import CHART_FONT, new_chart
from workbook_builder.xlsx.page import Page
from workbook_builder.xlsx.reports.listing import HEADING_ROW, Heading, Item, Shown, write_list
from workbook_builder.xlsx.styles import NAVY, digits_format

_CHOICE_ROW, _NAME_ROW, _CHART_ROW, _TABLE_ROW = 3, 4, 6, 26
_CHOICE = f"$B${_CHOICE_ROW + 1}"
_LABEL, _UNIT, _FIRST_AMOUNT = 1, 2, 3  # columns of the sheet that lists the rates
_RISE, _FALL = "#ED9B33", "#5B9A68"
# A step that crosses zero is drawn in two pieces, since columns stack outwards from zero.
_BARS = {
    "Gap": None,
    "Rate": NAVY,
    "Rise": _RISE,
    "Fall": _FALL,
    "Rise below 0": _RISE,
    "Fall below 0": _FALL,
}
_FIRST_BAR = 4


class Bridged(NamedTuple):
    """`amounts` are the first rate, each step, and the last rate."""

    label: str
    unit: Unit
    amounts: Sequence[float]


def write_bridge(
    workbook: Any,
    page: Page,
    rates: Sequence[Bridged],
    steps: Sequence[str],
    source: str,
    footer: str,
) -> None:
    """The sheet `source` lists the rates, with a column for each of `steps`."""

    def chosen(column: int) -> str:
        cells = xl_range_abs(HEADING_ROW + 1, column, HEADING_ROW + len(rates), column)
        return f"INDEX('{source}'!{cells},{_CHOICE})"

    first, sheet = rates[0], page.sheet
    digits = digits_format(max(rate.unit.places for rate in rates), is_percent=False)
    picks = [f"={chosen(_FIRST_AMOUNT + at)}" for at in range(len(steps))]
    headings = [
        Heading("Step", 32),
        *(Heading(h, 12, True) for h in ("Amount", "From", "To", *_BARS)),
    ]
    rows = _rows(steps, picks, first.amounts, f"{digits}_);({digits});")
    end = write_list(page, headings, rows, _TABLE_ROW)

    page.text(_CHOICE_ROW, 0, "Rate to show", "bold")
    sheet.write_number(_CHOICE_ROW, 1, 1, page.styles.get("input"))
    page.text(
        _CHOICE_ROW,
        2,
        f"Type its number on the {source} sheet, 1 to {len(rates)}.",
        "quiet",
        "indented",
    )
    allowed = {"validate": "integer", "criteria": "between", "minimum": 1, "maximum": len(rates)}
    sheet.data_validation(_CHOICE_ROW, 1, _CHOICE_ROW, 1, allowed)
    name = f'={chosen(_LABEL)}&" ("&{chosen(_UNIT)}&")"'
    stored = f"{first.label} ({first.unit.name})"
    sheet.write_formula(_NAME_ROW, 0, name, page.styles.get("section"), stored)

    chart = _chart(workbook, sheet.name, end)
    chart.set_size({"width": page.pixels(0, len(headings)), "height": 405})
    sheet.insert_chart(_CHART_ROW, 0, chart, {"description": "The bridge from rate A to rate B"})
    page.set_up_printing(end, len(headings), footer)


def _rows(
    steps: Sequence[str], picks: Sequence[str], amounts: Sequence[float], number: str
) -> list[list[Item]]:
    rows: list[list[Item]] = []
    levels = list(accumulate(amounts))
    for at, (step, pick, amount) in enumerate(zip(steps, picks, amounts, strict=True)):
        row = _TABLE_ROW + at + 2  # as a spreadsheet counts
        cells: list[tuple[float, str] | None]
        if at in (0, len(steps) - 1):
            cells = [None, (amount, f"=B{row}"), None, (amount, f"=B{row}"), *[None] * 4]
        else:
            cells = _step(levels[at - 1], levels[at], row)
        shown = (cell and Shown(cell[0], number, cell[1]) for cell in cells)
        rows.append([step, Shown(amount, number, pick), *shown])
    return rows


def _step(start: float, end: float, row: int) -> list[tuple[float, str] | None]:
    """From, To and the bars, each as its value and its formula."""
    c, d = f"C{row}", f"D{row}"
    gap = max(min(start, end), 0) + min(max(start, end), 0)
    return [
        (start, f"=D{row - 1}"),
        (end, f"={c}+B{row}"),
        (gap, f"=MAX(MIN({c},{d}),0)+MIN(MAX({c},{d}),0)"),
        None,
        (max(end - max(start, 0), 0), f"=MAX({d}-MAX({c},0),0)"),
        (max(start - max(end, 0), 0), f"=MAX({c}-MAX({d},0),0)"),
        (min(start - min(end, 0), 0), f"=MIN({c}-MIN({d},0),0)"),
        (min(end - min(start, 0), 0), f"=MIN({d}-MIN({c},0),0)"),
    ]


def _chart(workbook: Any, sheet: str, end: int) -> Any:
    chart = new_chart(workbook, {"type": "column", "subtype": "stacked"}, "", "", "General")
    chart.set_title({"none": True})
    first, last = _TABLE_ROW + 1, end - 1
    for column, colour in enumerate(_BARS.values(), _FIRST_BAR):
        chart.add_series(
            {
                "name": [sheet, _TABLE_ROW, column],
                "categories": [sheet, first, 0, last, 0],
                "values": [sheet, first, column, last, column],
                "fill": {"color": colour} if colour else {"none": True},
                "border": {"none": True},
                "gap": 40,
            }
        )
    chart.set_legend({"position": "bottom", "font": CHART_FONT, "delete_series": [0, 4, 5]})
    return chart
