"""Each stated limit holds: input at it is taken, and input just past it is refused.

Where the real limit would take seconds to reach, it is lowered for the test.
"""

import re
from datetime import date, timedelta
from functools import reduce
from io import BytesIO
from operator import add
from zipfile import ZipFile

import pytest
import xlsxwriter

from benchmarks.large_study import write_study
from tests.model.test_engines_agree import write_without_results
from tests.support import build, bundled, run
from workbook_builder import Book
from workbook_builder.cases import input_files, loading
from workbook_builder.cases.document import validated
from workbook_builder.cases.market import require_period
from workbook_builder.common import limits
from workbook_builder.common.errors import InputError
from workbook_builder.files import archives, grid, reading, sheets
from workbook_builder.files.workbook_parts import zipped
from workbook_builder.methods import limits as method_limits
from workbook_builder.model import functions as fn
from workbook_builder.model import lines
from workbook_builder.model.evaluation import evaluate
from workbook_builder.model.units import DOLLARS
from workbook_builder.recalc import open_engine
from workbook_builder.review.sweeping import sweep, sweep_report
from workbook_builder.review.sweeping.scenarios import from_lists, from_ranges
from workbook_builder.xlsx.formula import formula
from workbook_builder.xlsx.placement import Layout
from workbook_builder.xlsx.writer import content_of, workbook_bytes

BID = "A/2a/2026"


def file_of(size, folder):
    (folder / "f").write_bytes(bytes(size))
    reading.read_bytes(folder / "f")


def zip_of(parts):
    archives.open_zip(zipped(parts).getvalue(), "t.zip")


def sheet_of(cells, _):
    file = BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.add_worksheet().write_column(0, 0, ["text"] * cells)
    grid.read_grid(file.getvalue(), "t.xlsx")


def table_of(cells, _):
    grid.read_grid(b"a,b,c\n" * (cells // 3) + b"a\n" * (cells % 3), "t.csv")


def book_of(cells, _):
    book = Book()
    book.table("t", "T").down({f"r{n}": "Row" for n in range(cells)}).input("x", "X", DOLLARS, "-")


def study_of(lines, folder):
    write_study(folder, lines, 1)
    return loading.load(folder)


def days_of(days, _):
    require_period(date(2024, 1, 1), date(2024, 1, 1) + timedelta(days))


def with_classes(count, name="reco-2026"):
    """Every second class is time-of-day, which leaves no two alike side by side."""
    case = bundled(name)
    raw = case.settings.model_dump(exclude_unset=True)
    more = range(count - len(raw["classes"]))
    raw["classes"] += [{"key": f"c{n}", "name": f"C{n}", "time_of_day": n % 2 == 0} for n in more]
    return validated(case.method.settings, raw, "case.toml")


# The module and name of the limit, a lower value or None, and what takes input of a given size.
LIMITS = {
    "bytes": (reading, "MAX_FILE_BYTES", 1000, file_of),
    "unzipped": (archives, "MAX_UNZIPPED_BYTES", 1000, lambda n, _: zip_of({"a": bytes(n)})),
    "files": (limits, "MAX_FILES", None, lambda n, _: zip_of({str(at): b"" for at in range(n)})),
    "rows": (grid, "MAX_ROWS", 1000, lambda n, _: grid.read_grid(b"a\n" * n, "t")),
    "columns": (limits, "MAX_COLUMNS", None, lambda n, _: grid.read_grid(b"a," * n, "t")),
    "cells of a table": (grid, "MAX_TABLE_CELLS", 300, table_of),
    "cells of a sheet": (sheets, "MAX_CELLS", 300, sheet_of),
    "cells of a case": (lines, "MAX_CELLS", 300, book_of),
    "classes": (method_limits, "MAX_CLASSES", None, lambda n, _: with_classes(n)),
    "lines": (input_files, "MAX_LISTED", 10, study_of),
    "days": (limits, "MAX_BILLING_DAYS", None, days_of),
    "steps": (
        *(limits, "MAX_SCENARIOS", None),
        lambda n, _: from_ranges(bundled("reco-2026"), {BID: (11, 14, n)}),
    ),
    "scenarios": (
        *(limits, "MAX_SCENARIOS", None),
        lambda n, _: from_lists(bundled("reco-2026"), {BID: [12.0] * n}),
    ),
}


@pytest.mark.parametrize("kind", LIMITS)
def test_at_the_limit_and_just_past_it(kind, tmp_path, monkeypatch):
    module, name, lowered, take = LIMITS[kind]
    bundled("reco-2026")
    if lowered:
        monkeypatch.setattr(module, name, lowered)
    take(getattr(module, name), tmp_path)
    with pytest.raises(InputError, match=r"limit|at most|from 1 to"):
        take(getattr(module, name) + 1, tmp_path)


@pytest.mark.parametrize(
    ("module", "name", "out"),
    [(sweep, "MAX_TABLE_CELLS", "s.csv"), (sweep_report, "MAX_CELLS", "s.xlsx")],
)
def test_the_cells_of_a_sweep(module, name, out, tmp_path, monkeypatch):
    words = ["--vary", f"{BID}=11:14:5", "--output", "E/winter.all.ex_sut/sc1"]
    for limit, status in ((10, 0), (9, 2)):
        monkeypatch.setattr(module, name, limit)
        assert run("sweep", "reco-2026", *words, "--out", tmp_path / out).status == status


def test_a_workbook_too_large_to_verify_is_not_built(tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "MAX_SAVED_CELLS", 1000)
    result = build("pseg-reconciliation", tmp_path)
    assert result.status == 2
    assert "could not be verified" in result.err
    assert not list(tmp_path.glob("*.xlsx"))


def test_a_study_of_the_most_lines_would_fit_within_the_other_limits(tmp_path):
    def sizes(lines):
        case = study_of(lines, tmp_path)
        with ZipFile(BytesIO(workbook_bytes(content_of(case), []))) as archive:
            xml = b"".join(map(archive.read, archive.namelist()))
        return len(case.book.cells), xml.count(b"<c "), len(xml)

    most = limits.MAX_CELLS, limits.MAX_SAVED_CELLS * 0.8, limits.MAX_UNZIPPED_BYTES * 0.7
    for few, more, limit in zip(sizes(10), sizes(20), most, strict=True):
        assert few + (more - few) / 10 * limits.MAX_LISTED < limit


def most_arguments(text):
    counts, most = [1], 1
    for mark in re.sub(r"'[^']*'|[^(),]", "", text):
        if mark == "(":
            counts.append(1)
        elif mark == ",":
            counts[-1] += 1
        else:
            most = max(most, counts.pop())
    return most


@pytest.mark.parametrize("name", ["reco-2026", "pseg-2023"])
def test_the_most_classes_have_formulas_that_excel_takes(name):
    book = loading.declared(bundled(name).method, with_classes(method_limits.MAX_CLASSES, name))
    addresses = Layout(book).addresses
    formulas = [formula(cell, addresses) for cell in book.order]
    assert max(map(len, formulas)) <= 8192
    assert max(most_arguments(text) for text in formulas if len(text) > 500) <= 255


def scattered(count):
    book = Book()
    rows = {f"r{n}": f"Row {n}" for n in range(2 * count)}
    table = book.table("t", "Scattered")
    line = table.down(rows).input("x", "X", DOLLARS, "a test")
    return book, table.singles(), line.only(list(rows)[::2])


@pytest.mark.parametrize("count", [255, 256])
def test_a_function_of_more_than_255_cells(count, tmp_path):
    book, t, line = scattered(count)
    tests = [one > 3 for one in line.singles()]
    wanted = {
        "total": (fn.total(line), count * (count + 1)),
        "mean": (1 / fn.mean(line), 1 / (count + 1)),
        "count": (fn.count(line), count),
        "least": (fn.smallest(*line.singles()[::-1]), 2),
        "most": (fn.largest(*line.singles()), 2 * count),
        "all": (fn.when(fn.all_of(*tests[::-1]), 1, 0), 0),
        "any": (fn.when(fn.any_of(*tests), 1, 0), 1),
    }
    cells = {t.line(key, key, term, DOLLARS).cell: value for key, (term, value) in wanted.items()}
    book.finish()
    values = evaluate(book, {key: at + 2.0 for at, key in enumerate(book.inputs)})
    addresses = write_without_results(book, values, tmp_path / "t.xlsx")
    with open_engine("fast") as engine:
        results = engine.recalculate(tmp_path / "t.xlsx")
    for cell, value in cells.items():
        assert most_arguments(formula(cell, addresses)) == 255
        assert results[addresses[cell].sheet, addresses[cell].a1] == value == values[cell.key]


def test_a_formula_too_long_for_excel_gets_a_plain_message():
    book, t, line = scattered(200)
    cell = t.line("long", "Long", reduce(add, [fn.total(line)] * 12), DOLLARS).cell
    book.finish()
    with pytest.raises(InputError, match=r"t/long.*8,192 characters"):
        formula(cell, Layout(book).addresses)
