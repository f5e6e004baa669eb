"""Case tables as analysts save them: the same inputs, or a message that names the cause."""

import random
import re

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.support import BUNDLED, bundled, copy_case, edit_rows, read_rows, replace_in, write_rows
from workbook_builder import InputError
from workbook_builder.cases.bundled import bundled_folders
from workbook_builder.cases.folder import CarriedFolder
from workbook_builder.cases.loading import load, load_folder
from workbook_builder.cases.saving import case_files

SALES = "table-3-sales-mwh.csv"
SHARES = "table-1-pjm-peak-share.csv"
AUCTIONS = "table-a-auctions.csv"


@pytest.fixture
def folder(tmp_path):
    return copy_case("reco-2026", tmp_path)


def problems(folder):
    with pytest.raises(InputError) as refusal:
        load(folder)
    return [str(problem) for problem in refusal.value.problems]


def assert_same_case(folder, name="reco-2026"):
    case, clean = load(folder), bundled(name)
    assert case.inputs == clean.inputs
    assert set(case.published) == set(clean.published)
    assert case.departures == [] and case.warnings == clean.warnings


def shuffled(rows):
    draw = random.Random(7)
    order = draw.sample(range(len(rows[0])), len(rows[0]))
    return [[row[at] for at in order] for row in [rows[0], *draw.sample(rows[1:], len(rows) - 1)]]


def with_decimal_commas(rows):
    def is_number(text):
        return text.strip("-%").replace(".", "", 1).isdigit()

    return [[c.replace(".", ",") if is_number(c) else c for c in row] for row in rows]


SAVES = {
    "utf-16 with tabs": lambda path, rows: write_rows(path, rows, "utf-16", delimiter="\t"),
    "windows-1252": lambda path, rows: write_rows(path, rows, "cp1252"),
    "mark and old line ends": lambda p, rows: write_rows(p, rows, "utf-8-sig", lineterminator="\r"),
    "title and padding": lambda path, rows: write_rows(
        path, [["Prepared for 2026"], [], *([*row, "", ""] for row in rows), [], ["", ""]]
    ),
    "any order": lambda path, rows: write_rows(path, shuffled(rows)),
    "capitals and spaces": lambda path, rows: write_rows(
        path, [[f"\u00a0{cell.upper()} " for cell in rows[0]], *rows[1:]]
    ),
}


@pytest.mark.parametrize("save", SAVES)
@pytest.mark.parametrize("name", BUNDLED)
def test_every_table_of_every_case_saved_another_way(name, save, tmp_path):
    folder = copy_case(name, tmp_path)
    market = bundled(name).document.market
    for path in folder.glob("*.csv"):
        if not market or path.name not in (market.prices, market.usage):
            SAVES[save](path, read_rows(path))
    assert_same_case(folder, name)


def test_semicolons_with_decimal_commas(folder):
    for path in folder.glob("*.csv"):
        write_rows(path, with_decimal_commas(read_rows(path)), delimiter=";")
    assert_same_case(folder)


def test_a_table_saved_as_xlsx(folder):
    workbook = openpyxl.Workbook()
    heading, *rows = read_rows(folder / SALES)
    for row in [["Sales"], heading, *([month, *map(float, mwh)] for month, *mwh in rows)]:
        workbook.active.append(row)
    workbook.save(folder / SALES.replace(".csv", ".xlsx"))
    assert "not clear which is meant" in problems(folder)[0]
    (folder / SALES).unlink()
    assert_same_case(folder)


def test_months_numbers_and_totals_as_people_type_them(folder):
    for old, new in [
        ("January,56604", 'Jan-26,"56,604"'),
        ("September", "Sept"),
        ("February", " feb "),
        ("SC2 ND", "sc2_nd"),
    ]:
        replace_in(folder / SALES, old, new)
    edit_rows(
        folder / SALES, lambda rows: [*rows, ["Total", 695157, 903, 14264, 6364, 4923, 306997]]
    )
    replace_in(folder / SHARES, "50.87%", "0.5087")
    replace_in(folder / AUCTIONS, "¢/kWh,8.555", "cents per kWh,8.555¢")
    edit_rows(folder / SHARES, lambda rows: [[*rows[0], "Remarks"], [*rows[1], "est."], *rows[2:]])
    replace_in(folder / "table-9-obligations.csv", "0.000,0.000", "-,–")
    replace_in(folder / "other-inputs.csv", ",53766", ',"$53,766.00"')
    assert_same_case(folder)


def test_totals_that_do_not_foot_get_a_warning(folder):
    edit_rows(folder / SALES, lambda rows: [[*rows[0], "Total"], [*rows[1], 88000], *rows[2:]])
    edit_rows(folder / SALES, lambda rows: [*rows, ["TOTAL", 600000]])
    by_month, by_class = sorted(load(folder).warnings, key=lambda warning: "SC1" in warning)
    assert (
        "row 2 (January), column Total: the total is 88000, but the figures add to 88,549.5"
        in by_month
    )
    assert "column SC1: the total is 600000" in by_class


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        (SHARES, "50.87%", "50.87", "row 2 (January), column SC1: '50.87' is out of range"),
        (SALES, "56604", "", "row 2 (January), column SC1: it is blank"),
        (SALES, "56604", "NaN", "row 2 (January), column SC1"),
        (SALES, "56604", "tbd", "'tbd'"),
        (SALES, "56604", "(56604)", "of 0 or more"),
        (SALES, "56604", "56604%", "unit is MWh"),
        (SALES, "56604", "56,604", "no heading"),
        (SALES, "March", "April", "a second row for April"),
        (SALES, "March", "Marhc", "Did you mean 'March'"),
        (SALES, "SC2 Dem", "SC2 Dme", "Did you mean 'SC2 Dem'"),
        (SALES, "SC6", "SC4", "a second column for SC4"),
        ("table-9-summer-blocks.csv", "42.97%", "43.97%", "block shares add to 100%"),
        (AUCTIONS, ",¢/kWh", ",$/MWh", "given as '$/MWh', but this input is in ¢/kWh"),
        ("other-inputs.csv", "$/MW-year", "$/kW-year", "this input is in $/MW-year"),
        (AUCTIONS, "1,1,2", "0,0,0", "at least one tranche"),
        ("other-inputs.csv", "E/sut,", "E/tax,", "'E/tax' is not one of this file's inputs"),
        ("sources.csv", "50.87%,printed", "50.87%,prnted", "Did you mean 'printed'"),
        ("published.csv", "88549,", "lots,", "row 2"),
        ("case.toml", "format = 2", "format = 3", "Upgrade workbook-builder"),
        ("case.toml", '"reco"', '"os.system"', "there is no method 'os.system'"),
        ("case.toml", "\nauctions =", "\nauctoins =", "Did you mean 'auctions'"),
        ("case.toml", "\ndemand = true", "\ndemnd = true", "classes no. 6.demnd: there is no such"),
        ("case.toml", "year = 2026", 'year = "2026"', "a whole number, without quotes"),
        ("case.toml", "year = 2026", "year = ", "not valid TOML"),
        ("case.toml", "year = 2026", "year = 2026\nyear = 2027", "given twice. Keep one"),
        ("case.toml", "year = 2026", "year = 2026\n[settings]", "given twice. Keep one"),
        ("case.toml", 'title = "BGS', 'title = "C:\\Users', "in 'single quotes'"),
        ("case.toml", "[settings]", '[market]\nprices = "D:\\new"\n[settings]', "'single quotes'"),
        ("case.toml", 'key = "sc6"', 'key = "sc6"\nauctions = 3', "nearest [heading] above"),
        ("case.toml", 'key = "sc6"', 'key = "sc4"', "need different keys and names"),
        ("case.toml", 'key = "sc6"', 'key = "SC 6"', "small letters"),
        ("case.toml", "2028 = [2026]", "2028 = [2020]", "2020 auction does not serve 2028"),
        ("case.toml", '\nload_of = "sc1"', '\nload_of = "sc9"', "load_of must name another class"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_place(file, old, new, message, folder):
    replace_in(folder / file, old, new)
    found = [problem for problem in problems(folder) if message in problem]
    assert found and str(folder / file) in found[0]


def test_a_number_that_reads_two_ways_is_refused(folder):
    rows = [[cell.replace(".5", "") for cell in row] for row in read_rows(folder / SALES)]
    rows[1][1] = "56.604"
    write_rows(folder / SALES, rows, delimiter=";")
    (problem,) = problems(folder)
    assert "row 2 (January), column SC1: '56.604'" in problem


def test_all_problems_are_reported_in_one_run(folder):
    replace_in(folder / SHARES, "50.87%", "50.87")
    edit_rows(folder / SALES, lambda rows: rows[:-1])
    (folder / AUCTIONS).unlink()
    share, month, table = problems(folder)
    assert "50.87" in share and "no row for December" in month and "table is missing" in table


def test_too_many_classes_are_refused_at_once(folder):
    more = "".join(f'[[settings.classes]]\nkey = "c{n}"\nname = "C{n}"\n' for n in range(500))
    replace_in(folder / "case.toml", "[settings.as_filed]", more + "[settings.as_filed]")
    assert "at most 200" in problems(folder)[0]


@pytest.mark.parametrize(
    "key", ["a1/answer.unused_asset/transmission", "a1/cp_to_ncp_ratio/transmission"]
)
def test_a_dash_is_not_taken_for_no_or_for_an_entered_zero(key):
    with pytest.raises(InputError, match="could mean 0 or no answer"):
        bundled("ny-acos").changed({key: "-"})


def test_a_total_row_is_not_a_ferc_line(tmp_path):
    folder = copy_case("acos-study", tmp_path)
    edit_rows(folder / "transmission.csv", lambda rows: [*rows, ["Grand total"]])
    assert_same_case(folder, "acos-study")


def test_printed_percentages_in_an_xlsx_keep_their_tolerance_in_points(folder):
    workbook = openpyxl.Workbook()
    workbook.active.append(["key", "printed", "tolerance"])
    workbook.active.append(["16/share.summer/sc1", 0.9, 0.5])
    workbook.active["B2"].number_format = "0%"
    workbook.save(folder / "published.xlsx")
    (folder / "published.csv").unlink()
    assert [(f.value, f.tolerance) for f in load(folder).published] == [(0.9, 0.005)]


def test_too_many_lines_are_refused_at_once(tmp_path):
    folder = copy_case("acos-study", tmp_path)
    edit_rows(folder / "lines.csv", lambda rows: rows + [[f"L{n}", 1, 0] for n in range(5000)])
    assert "lines.csv: it has more than the limit of 5,000 rows" in problems(folder)[0]


def test_a_case_with_too_many_cells_is_refused(folder, monkeypatch):
    monkeypatch.setattr("workbook_builder.model.lines.MAX_CELLS", 1000)
    assert "more than the limit of 1,000 cells" in problems(folder)[0]


@pytest.mark.parametrize("name", BUNDLED)
def test_a_saved_case_loads_as_itself(name):
    case = bundled(name)
    again = load_folder(CarriedFolder(name, case_files(case), "saved"))
    assert (again.inputs, again.sources, again.published) == (
        case.inputs,
        case.sources,
        case.published,
    )
    assert case_files(again) == case_files(case)


@pytest.mark.parametrize("name", BUNDLED)
def test_no_percentage_has_digits_that_excel_would_drop_on_saving(name):
    tables = [path for path in bundled_folders()[name].glob("*.csv") if path.stem != "published"]
    cells = [cell for path in tables for row in read_rows(path) for cell in row]
    assert [cell for cell in cells if re.fullmatch(r"-?\d+\.\d\d0*[1-9]\d*%", cell)] == []


@settings(max_examples=60, suppress_health_check=list(HealthCheck))
@given(st.data())
def test_any_damage_gives_a_case_or_our_error(data):
    files = case_files(bundled("reco-2019"))
    name = data.draw(st.sampled_from(sorted(files)))
    start = data.draw(st.integers(0, min(len(files[name]), 3000)))
    junk = data.draw(st.text('0123456789,;."\n\t-%$e[]= aé', max_size=12))
    files[name] = files[name][:start] + junk + files[name][start + data.draw(st.integers(0, 30)) :]
    try:
        case = load_folder(CarriedFolder("damaged", files, "damaged"))
    except InputError as error:
        assert all(problem.where and problem.remedy for problem in error.problems)
    else:
        assert all(case.book.inputs[key].unit.allows(v) for key, v in case.inputs.items())
