"""Charts of many classes, and of hourly price and load."""

import re
from io import BytesIO
from types import SimpleNamespace
from zipfile import ZipFile

from workbook_builder.model.book import Book
from workbook_builder.model.units import KWH, PER_MWH
from workbook_builder.xlsx.charts import write_charts
from workbook_builder.xlsx.page import Page
from workbook_builder.xlsx.placement import Layout
from workbook_builder.xlsx.styles import Styles
from workbook_builder.xlsx.writer import new_workbook


def drawn(book):
    """The XML of each chart of the Summary."""
    book.finish()
    target = BytesIO()
    workbook = new_workbook(target, "Test")
    page = Page(workbook, Styles(workbook), "Summary")
    workbook.add_worksheet("Hours")
    content = SimpleNamespace(layout=Layout(book), case=SimpleNamespace(values={}))
    write_charts(workbook, page, 0, book.summary, content, 900)
    workbook.close()
    archive = ZipFile(target)
    return [archive.read(name).decode() for name in archive.namelist() if "charts/chart" in name]


def test_a_hundred_classes_are_spread_over_charts_that_can_label_each():
    book = Book()
    t = book.summary.down({f"c{n}": f"Class {n}" for n in range(100)})
    t.chart("Rates", [t.input("rate", "Rate", PER_MWH, "tariff")])
    charts = drawn(book)
    spans = [re.search(r"Summary!\$D\$(\d+):\$D\$(\d+)", chart).groups() for chart in charts]
    rows = [list(range(int(first), int(last) + 1)) for first, last in spans]
    assert [row for part in rows for row in part] == list(range(5, 105)) and max(
        map(len, rows)
    ) <= 14
    assert "Rates (8 of 8)" in charts[-1]


def test_hourly_price_and_load_have_an_axis_each_and_few_labels():
    book = Book()
    hours = book.table("h", "Hours", name="Hours").down({f"h{n}": f"Hour {n}" for n in range(720)})
    lines = [hours.input("p", "Price", PER_MWH, "market"), hours.input("l", "Load", KWH, "meter")]
    book.summary.singles().chart("Price and load", lines, kind="line")
    (chart,) = drawn(book)
    assert "Hours!$D$5:$D$724" in chart and "Hours!$E$5:$E$724" in chart
    assert chart.count("<c:valAx>") == 2 and "$/MWh" in chart and "kWh" in chart
    assert '<c:tickLblSkip val="72"/>' in chart
