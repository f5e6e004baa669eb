"""Whatever else a workbook holds, and whichever kind of Open XML it is, its cells are read."""

from datetime import datetime
from io import BytesIO

import pytest
import xlsxwriter

from tests.package_edits import BOOK, SHEET, as_strict, parts_of, replaced, with_grouped_pivot
from tests.support import build, run
from workbook_builder.files import sheets
from workbook_builder.files.grid import read_grid
from workbook_builder.files.workbook_parts import STYLES, zipped

ADDRESS = "http://purl.oclc.org/ooxml/spreadsheetml/main"
CELLS = [ADDRESS, "50.00%", "2026-01-01"]


def workbook(chart_sheet=False):
    file = BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        charts = book.add_chartsheet() if chart_sheet else None
        sheet = book.add_worksheet("S")
        sheet.write_string("A1", ADDRESS)
        sheet.write("B1", 0.5, book.add_format({"num_format": "0.00%"}))
        sheet.write("C1", datetime(2026, 1, 1), book.add_format({"num_format": 'd"-"mmm"-"yy'}))
        sheet.print_area("A1:C1")
        if charts:
            chart = book.add_chart({"type": "column"})
            chart.add_series({"values": "=S!$B$1"})
            charts.set_chart(chart)
    return file.getvalue()


def after_cells(xml):
    return lambda data: replaced(data, SHEET, "</sheetData>", "</sheetData>" + xml)


def with_part(name, xml):
    return lambda data: zipped(parts_of(data) | {name: xml}).getvalue()


FORMS = {
    "strict": as_strict,
    "strict date": lambda d: as_strict(replaced(d, SHEET, "><v>46023<", ' t="d"><v>2026-01-01<')),
    "grouped pivot": with_grouped_pivot,
    "chart sheet": lambda _: workbook(chart_sheet=True),
    "text filter": after_cells(
        '<autoFilter ref="A1:C1"><filterColumn colId="0"><customFilters>'
        '<customFilter operator="notEqual" val="SC1"/></customFilters></filterColumn></autoFilter>'
    ),
    "lost table": after_cells('<tableParts count="1"><tablePart r:id="gone"/></tableParts>'),
    "link over a column": after_cells('<hyperlinks><hyperlink ref="D1:E999999"/></hyperlinks>'),
    "print area by formula": lambda d: replaced(d, BOOK, "S!$A$1:$C$1", "OFFSET(S!$A$1,0,0,1,3)"),
    "odd font": lambda data: replaced(data, STYLES, '<family val="2"/>', '<family val="34"/>'),
    "odd fill": lambda data: replaced(data, STYLES, "</fills>", "<fill/></fills>"),
    "odd properties": with_part("docProps/core.xml", b"<cut"),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_cells_are_read(form):
    (row,) = read_grid(FORMS[form](workbook()), "t.xlsx").rows
    assert row.cells == CELLS


def test_excels_order_of_calculation_does_not_count_as_cells(monkeypatch):
    monkeypatch.setattr(sheets, "MAX_CELLS", 100)
    chain = b"<calcChain>%s</calcChain>" % (b'<c r="B1"/>' * 101)
    data = with_part("xl/calcChain.xml", chain)(workbook())
    assert read_grid(data, "t.xlsx").rows[0].cells == CELLS


@pytest.mark.parametrize("form", [as_strict, with_grouped_pivot])
def test_a_saved_workbook_is_verified(form, tmp_path):
    build("reco-reconciliation", tmp_path)
    (path,) = tmp_path.glob("*.xlsx")
    path.write_bytes(form(path.read_bytes()))
    assert run("verify", path, "--engine", "fast").status == 0
