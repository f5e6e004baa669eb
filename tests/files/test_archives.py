import subprocess
import sys
from datetime import datetime
from importlib.util import find_spec
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from workbook_builder.common import limits
from workbook_builder.common.errors import InputError
from workbook_builder.files.archives import open_workbook, open_zip
from workbook_builder.files.grid import Row, read_grid

SHEET = "xl/worksheets/sheet1.xml"
OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def workbook(*cells, sheets=("Sheet1",)):
    """Cells are (value, number format) pairs, written across row 3 from column B."""
    buffer = BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2026, 1, 1)})
        for name in sheets:
            sheet = book.add_worksheet(name)
            for column, (value, shown) in enumerate(cells, 1):
                sheet.write(2, column, value, book.add_format({"num_format": shown}))
    return buffer.getvalue()


def zipped(members):
    buffer = BytesIO()
    with ZipFile(buffer, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def edited(data, old, new):
    archive = ZipFile(BytesIO(data))
    members = {name: archive.read(name) for name in archive.namelist()}
    assert old.encode() in members[SHEET]
    return zipped(members | {SHEET: members[SHEET].replace(old.encode(), new.encode())})


SMALL = workbook(("a", "General"))
FORMULA = workbook(("=1+1", "General"))


def test_cells_become_exact_text():
    cells = {
        (" SC1\u00a0", "@"): "SC1",
        (2026, "General"): "2026",
        (0.5087, "0.0%"): "50.87%",
        (0.9, "0.00%"): "90.00%",
        (6.625, '0.00"%"'): "6.625",
        (12.5, "$#,##0.00"): "12.50",
        (1e-07, "0.00"): "1e-07",
        (True, "General"): "TRUE",
        (datetime(2026, 1, 1), "mmm-yy"): "2026-01-01",
        (datetime(2026, 1, 1, 0, 59, 59, 995000), "m/d/yy h:mm"): "2026-01-01 01:00:00",
    }
    table = read_grid(workbook(*cells), "misnamed.csv")
    assert (table.rows, table.decimal) == ([Row(3, list(cells.values()))], ".")


def test_a_formula_gives_its_stored_value_or_an_error():
    stored = edited(FORMULA, "<v>0</v>", "<v>2</v>")
    assert read_grid(stored, "t.xlsx").rows == [Row(3, ["2"])]
    assert open_workbook(stored, "t.xlsx").active["B3"].value == "=1+1"
    with pytest.raises(InputError, match="cell B3: the formula has no stored value"):
        read_grid(edited(FORMULA, "<v>0</v>", ""), "t.xlsx")


def test_a_sheet_is_chosen_only_by_its_name():
    data = workbook(("a", "@"), sheets=("Old", "Sales"))
    assert read_grid(data, "sales.xlsx").rows == [Row(3, ["a"])]
    with pytest.raises(InputError, match=r"several sheets \(Old, Sales\)"):
        read_grid(data, "t.xlsx")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (SMALL[:-100], "damaged or cut short"),
        (OLE + bytes(600), r"older \.xls format"),
        (OLE + "EncryptedPackage".encode("utf-16-le"), "protected by a password"),
        (b"a,b\n", r"not an \.xlsx workbook"),
        (zipped({"a.csv": "a,b"}), r"not an \.xlsx workbook"),
        (edited(SMALL, "</sheetData>", ""), "workbook is damaged"),
        (edited(SMALL, "<worksheet", '<!DOCTYPE a [<!ENTITY b "c">]><worksheet'), "XML entities"),
    ],
    ids=["truncated", "xls", "encrypted", "text", "zip", "malformed", "entities"],
)
def test_files_that_are_not_workbooks_get_a_plain_message(data, message):
    with pytest.raises(InputError, match=message):
        open_workbook(data, "t.xlsx")


def test_a_zip_with_a_password_is_refused():
    data = bytearray(zipped({"a.csv": "a,b"}))
    data[data.index(b"PK\x01\x02") + 8] |= 1
    with pytest.raises(InputError, match="password"):
        open_zip(bytes(data), "t.zip")


@given(st.integers(0, len(SMALL) - 1), st.integers(0, 255))
def test_a_damaged_workbook_gives_its_own_cells_or_our_error(position, byte):
    data = SMALL[:position] + bytes([byte]) + SMALL[position + 1 :]
    try:
        assert read_grid(data, "t.xlsx").rows == [Row(3, ["a"])]
    except InputError as error:
        assert "t.xlsx" in str(error)


CAPPED = """
import resource, sys
from pathlib import Path
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
if sys.platform == "linux":
    resource.setrlimit(resource.RLIMIT_DATA, (768 * 2**20,) * 2)
from workbook_builder.common.errors import InputError
from workbook_builder.files.grid import read_grid
from workbook_builder.files.reading import read_bytes
try:
    print(read_grid(read_bytes(Path(sys.argv[1])), "t").rows)
except InputError as error:
    print(error)
"""
END = "</sheetData>"
LAST_CELL = '<row r="1048576"><c r="XFD1048576"{}</row>' + END
OVERSIZED = {
    "file": (lambda: bytes(limits.MAX_FILE_BYTES + 1), "limit of 100 MB"),
    "unzipped": (lambda: zipped({"a": bytes(limits.MAX_UNZIPPED_BYTES + 1)}), "limit of 200 MB"),
    "members": (lambda: zipped(dict.fromkeys(map(str, range(5001)), "")), "5,000 files"),
    "rows": (lambda: b"a\n" * (limits.MAX_ROWS + 1), "limit of 500,000 rows"),
    "columns": (lambda: b"a," * (limits.MAX_COLUMNS + 1), "limit of 1,000 columns"),
    "commas": (lambda: b"," * 20_000_000, "limit of 5,000,000 cells"),
    "padding": (lambda: b"a," * 999 + b"a\n" * 400_000, "limit of 5,000,000 cells"),
    "one cell": (lambda: b"a" * 1_000_000, "a cell runs past the limit"),
    "cells": (lambda: edited(SMALL, "</row>", "<c/>" * limits.MAX_CELLS + "</row>"), "1,200,000"),
    "merged": (
        lambda: edited(SMALL, END, END + '<mergeCells><mergeCell ref="A1:XFD99999"/></mergeCells>'),
        "limit of 1,200,000 cells",
    ),
    "far value": (lambda: edited(SMALL, END, LAST_CELL.format("><v>1</v></c>")), "stray entries"),
    "far format": (lambda: edited(SMALL, END, LAST_CELL.format(' s="1"/>')), "cells=['a']"),
    "dimension": (lambda: edited(SMALL, 'ref="B3"', 'ref="A1:XFD1048576"'), "cells=['a']"),
}


@pytest.mark.skipif(not find_spec("resource"), reason="needs limits on a process")
@pytest.mark.parametrize("kind", OVERSIZED)
def test_oversized_input_is_dealt_with_under_a_cap_on_memory_and_time(kind, tmp_path, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")  # openpyxl imports numpy, whose threads count
    make, expected = OVERSIZED[kind]
    path = tmp_path / "t"
    path.write_bytes(make())
    run = subprocess.run([sys.executable, "-c", CAPPED, path], capture_output=True, text=True)
    path.unlink()
    assert expected in run.stdout, run.stderr
