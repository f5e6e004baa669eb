"""What all three engines must do alike."""

import random
import sys
from decimal import ROUND_HALF_UP, Decimal
from zipfile import ZipFile

import openpyxl
import pytest
from openpyxl.packaging.relationship import Relationship
from openpyxl.workbook.external_link import external

from tests.package_edits import SHEET, as_strict, replaced, with_grouped_pivot
from workbook_builder.common.errors import InputError
from workbook_builder.recalc import open_engine
from workbook_builder.recalc.libreoffice_engine import _convert
from workbook_builder.recalc.package import stored_results

# A3 is blank and A4 is text.
INPUTS = {"A1": 2, "A2": 3, "A4": "5", "A5": 1.23456789e-12, "B1": 10, "B2": 20, "B3": 30}
OTHER_SHEET = {"A1": 1, "A2": 2, "A3": 3}
EXPECTED = {
    "=ROUND(1.005,2)": 1.01,
    "=ROUND(0.285,2)": 0.29,
    "=ROUND(2.675,2)": 2.68,
    "=ROUND(-2.5,0)": -3,
    "=ROUND(A1/4*12.529,3)": 6.265,
    "=ROUND(100.005-100,2)": 0,
    "=ROUND(-1250,-2)": -1300,
    "=ROUND(A3,2)": 0,
    "=ROUND(A1/A3,2)": "#DIV/0!",
    "=A3": 0,
    "=A4": "5",
    "=A1>1": "TRUE",
    "=A5*A1": 2.46913578e-12,
    "=A1--A2": 5,
    "=-(A1-A2)*-B1": -10,
    "=A1/$A$1+A$1": 3,
    "=B1-(A1-A2)": 11,
    "=SUM(A1:A4)": 5,
    "=SUM(A1,-A2,'True-up 2026'!A1:A3)": 5,
    "=SUM(G1:G9)": 0,
    "=SUMPRODUCT(1-A1:A3,B1:B3)": -20,
    "=SUMPRODUCT(A1:A3,'True-up 2026'!A1:A3)": 8,
    "=SUMPRODUCT(--(A1:A3=2),B1:B3)": 10,
    "=SUMPRODUCT(A1:A2,B1:B3)": "#VALUE!",
    "=IF(A3=0,0,1/A3)": 0,
    "=IF(AND(A1>0,A2<=3),1,0)": 1,
    "=IF(OR(A1<>2,A2>=4),1,0)": 0,
    "=IF(ISNUMBER(A3),1,0)+IF(ISNUMBER(A4),2,0)+IF(ISNUMBER(A1),4,0)": 4,
    "=MIN(A1,A3)": 2,
    "=MAX(-A1,A3)": -2,
    "=ABS(A1-A2)": 1,
    "=AVERAGE(A1:A4)": 2.5,
    "=AVERAGE(G1:G9)": "#DIV/0!",
    "=COUNT(A1:A4)": 2,
    "=COLUMN()+A1": 6,
    '="[a]b!"&A1': "[a]b!2",
    "=IF(A1/20+A1/10=A2/10,1,0)": 1,
    "=IF(A2/10<A1/20+A1/10,1,0)": 0,
    "=IF(A1+A5>A1,1,0)": 1,
    "=A1/20+A1/10-A2/10": 0,
    "=SUM(A1/20,A1/10,-A2/10)": 0,
    "=A1*1E-3+A1*1E+3": 2000.002,
    "=A1/A3-A2": "#DIV/0!",
    "=IF(A1/A3<A2,1,0)": "#DIV/0!",
    "=IF(A3<A1,1,0)+IF(A3=G1,2,0)": 3,
    '=IF(A4="5",1,0) - -A1': 3,
    "=NA()": "#N/A",
    "=NOSUCHFUNCTION(A1)": "#NAME?",
}
FORMULAS = {f"D{row}": formula for row, formula in enumerate(EXPECTED, 1)}
SHEETS = {"Table 7": INPUTS | FORMULAS, "True-up 2026": OTHER_SHEET}


def assert_expected(results):
    assert {sheet for sheet, _ in results} == {"Table 7"}
    by_formula = {FORMULAS[cell]: result for (_, cell), result in results.items()}
    assert by_formula == {
        formula: value if isinstance(value, str) else pytest.approx(value, rel=1e-13, abs=0)
        for formula, value in EXPECTED.items()
    }


def failed(result):
    return result is None or (isinstance(result, str) and result.startswith("#"))


def furnish(book):
    sheet = book.get_worksheet_by_name("Table 7")
    chart = book.add_chart({"type": "column"})
    chart.add_series({"values": "='Table 7'!$B$1:$B$3"})
    sheet.insert_chart("K1", chart)
    sheet.write_url("J1", "internal:'True-up 2026'!A1")
    sheet.data_validation("A1", {"validate": "decimal", "criteria": ">", "value": 0})
    sheet.conditional_format("B1:B3", {"type": "data_bar", "data_bar_2010": True})
    sheet.add_sparkline("J2", {"range": "B1:B3"})
    sheet.write_blank("A3", None, book.add_format({"bold": True}))
    sheet.print_area("A1:K50")
    sheet.repeat_rows(0)


def test_every_function_in_a_furnished_workbook_with_an_awkward_name(engine, write):
    path = write(SHEETS, "Régie's 100% [draft] (2) #1.xlsx.tmp", furnish)
    assert_expected(engine.recalculate(path))


@pytest.mark.filterwarnings("ignore:.*extension is not supported")
def test_a_workbook_saved_again_by_openpyxl(engine, write):
    path = write(SHEETS, extras=furnish)
    openpyxl.load_workbook(path).save(path)
    assert_expected(engine.recalculate(path))


@pytest.mark.libreoffice
def test_a_workbook_saved_again_by_libreoffice(engine, write, tmp_path):
    assert_expected(engine.recalculate(_convert(write(SHEETS, extras=furnish), tmp_path)))


def test_half_cents_round_away_from_zero(engine, write):
    chance, cells, expected = random.Random(1), {}, {}
    while len(expected) < 300:
        kwh, rate = chance.randrange(-800, 800) * 25, Decimal(chance.randrange(1, 9999)) / 10_000
        if abs(kwh * rate * 1000) % 10 == 5:
            row = len(expected) + 1
            cells |= {f"A{row}": kwh, f"B{row}": rate, f"C{row}": f"=ROUND(A{row}*B{row},2)"}
            cents = (kwh * rate).quantize(Decimal("0.01"), ROUND_HALF_UP)
            expected["Bill", f"C{row}"] = float(cents)
    assert engine.recalculate(write({"Bill": cells})) == expected


def test_faulty_cells_and_their_dependents_are_never_numbers(engine, write):
    faults = ["=A2+1", "=A1+1", "=A3", "=SUM(A4:A5)", "=1/0", "=Absent!A1", "=1+*2", "=Unnamed"]
    cells = {"C1": "=1+1"}
    for row, formula in enumerate(faults, 1):
        cells |= {f"A{row}": formula, f"B{row}": f"=ROUND(SUM(A{row}:A{row},1),2)"}
    results = engine.recalculate(write({"S": cells}))
    assert len(results) == len(cells)
    assert {cell: r for (_, cell), r in results.items() if not failed(r)} == {"C1": 2}


def test_a_circle_is_a_fault_even_when_the_file_allows_iteration(engine, write):
    path = write({"S": {"A1": "=A2/2+1", "A2": "=A1"}})
    book = openpyxl.load_workbook(path)
    book.calculation.iterate = True
    book.save(path)
    assert [failed(result) for result in engine.recalculate(path).values()] == [True, True]


def test_links_give_neither_the_other_file_nor_its_remembered_value(engine, write):
    other = write({"S": {"A1": 42}}, "other.xlsx")
    links = [
        "=[1]S!A1",
        "=SUM('[1]S'!A1:A2)",
        "='[other.xlsx]S'!A1",
        f"='{other.parent.as_posix()}/[other.xlsx]S'!A1",
        f"=INDIRECT(\"'{other.as_uri()}'#$S.A1\")",
        "=Linked",
        "=A1+1",
    ]
    cells = {f"A{row}": link for row, link in enumerate(links, 1)}
    path = write({"S": cells}, extras=lambda book: book.define_name("Linked", "=[1]S!$A$1"))
    row = external.ExternalRow(r=1, cell=[external.ExternalCell(r="A1", v="41")])
    remembered = external.ExternalSheetDataSet([external.ExternalSheetData(0, row=[row])])
    names = external.ExternalSheetNames(["S"])
    link = external.ExternalLink(external.ExternalBook(names, sheetDataSet=remembered, id="rId1"))
    link.file_link = Relationship(type="externalLinkPath", Target=other.name, TargetMode="External")
    book = openpyxl.load_workbook(path)
    book._external_links.append(link)
    book.save(path)
    assert [failed(result) for result in engine.recalculate(path).values()] == [True] * len(links)


def test_sheet_names_come_back_as_in_the_file(engine, write):
    titles = [
        "Tie-out",
        "Indirect (R&D), #1.",
        "Énergie",
        "Bob's",
        "5% case",
        "A1",
        "2026",
        'a "b"!',
    ]
    sheets = {title: {"A1": n, "A2": "=SUM(A1:B1)"} for n, title in enumerate(titles)}
    quoted = [title.replace("'", "''") for title in titles]
    sheets["All"] = {"A2": "=" + "+".join(f"'{title}'!A2" for title in quoted)}
    expected = {(title, "A2"): n for n, title in enumerate(titles)} | {("All", "A2"): 28}
    assert engine.recalculate(write(sheets)) == expected


def test_names_dates_and_array_formulas(engine, write):
    def extras(book):
        book.define_name("Rate", "=S!$A$1")
        sheet = book.get_worksheet_by_name("S")
        sheet.write_formula("B2", "=A1+1", book.add_format({"num_format": "yyyy-mm-dd"}), 777)
        sheet.write_array_formula("B3:B3", "{=SUM(A1:A2*A1:A2)}", None, 777)

    path = write({"S": {"A1": 45000, "A2": 2, "B1": "=Rate*2"}}, extras=extras)
    expected = {("S", "B1"): 90000, ("S", "B2"): 45001, ("S", "B3"): 45000**2 + 4}
    assert engine.recalculate(path) == expected


def test_shared_formulas_as_excel_saves_them(engine, write, tmp_path):
    plain = write({"S": {"A1": 2, "A2": 3, "B1": "=A1*2", "B2": "=A2*2"}})
    shared = tmp_path / "shared.xlsx"
    with ZipFile(plain) as source, ZipFile(shared, "w") as target:
        for name in source.namelist():
            xml = source.read(name).replace(b"<f>A2*2</f>", b'<f t="shared" si="0"/>')
            target.writestr(name, xml.replace(b"<f>A1", b'<f t="shared" ref="B1:B2" si="0">A1'))
    assert engine.recalculate(shared) == {("S", "B1"): 4, ("S", "B2"): 6}


def test_strict_open_xml_with_its_dates_and_a_pivot_table(engine, write):
    path = write({"S": {"A1": 45000, "B1": "=A1+1"}})
    data = replaced(path.read_bytes(), SHEET, "><v>45000<", ' t="d"><v>2023-03-15<')
    data = replaced(data, SHEET, "><f>A1+1</f><v>777<", ' t="d"><f>A1+1</f><v>2023-03-17T12:00:00<')
    path.write_bytes(as_strict(with_grouped_pivot(data)))
    assert engine.recalculate(path) == {("S", "B1"): 45001}
    assert stored_results(path) == {("S", "B1"): 45002.5}


def test_a_changed_file_is_read_afresh(engine, write):
    for number in (1, 2):
        path = write({"S": {"A1": number, "A2": "=A1*3"}})
        assert engine.recalculate(path) == {("S", "A2"): number * 3}


def test_a_truncated_file_is_refused_and_the_engine_goes_on(engine, write):
    path = write({"S": {"A1": "=1+1"}})
    whole = path.read_bytes()
    path.write_bytes(whole[:2000])
    with pytest.raises(InputError, match=r"book\.xlsx: .* could not recalculate this file"):
        engine.recalculate(path)
    path.write_bytes(whole)
    assert engine.recalculate(path) == {("S", "A1"): 2}


def test_formulas_refuses_what_it_would_get_wrong_or_choke_on(write):
    def extras(book):
        book.define_name("Rate", "=S!$A$1")
        book.define_name("S!Rate", "=S!$A$2")

    cells = {"A1": 1, "A2": 2, "B1": "=Rate", "B2": "=SUM(A:A)", "XFD1048576": "far away"}
    with open_engine("formulas") as engine:
        results = engine.recalculate(write({"S": cells}, extras=extras))
    assert results == {("S", "B1"): "#REF!", ("S", "B2"): "#UNSUPPORTED!"}


def test_a_union_of_references_is_added_up_or_refused(engine, write):
    (result,) = engine.recalculate(
        write({"S": {"A1": 2, "B1": 10, "C1": "=SUM((A1,B1))"}})
    ).values()
    assert result == 12 or (engine.name == "fast" and failed(result))


def test_without_formualizer_only_the_fast_engine_is_refused(monkeypatch):
    monkeypatch.setitem(sys.modules, "formualizer", None)
    with pytest.raises(InputError, match="Leave out --engine"), open_engine("fast"):
        pass


def test_the_manuals_half_cent_is_rounded_up_except_by_unmodified_formulas(engine, write):
    from formulas.functions.math import xround

    path = write({"S": {"A1": 7.6, "A2": 0.06625, "A3": "=ROUND(A1*(1+A2),3)"}})
    assert engine.recalculate(path) == {("S", "A3"): 8.104}
    assert xround(7.6 * (1 + 0.06625), 3) == 8.103
