import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbook_builder.common.errors import InputError
from workbook_builder.files.grid import Record, Row, read_grid, records
from workbook_builder.files.numbers import parse_number
from workbook_builder.files.reading import decode, read_bytes
from workbook_builder.files.writing import csv_text


def grid(text):
    return read_grid(text.encode(), "t.csv")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(encoding, line_end):
    text = "class,rate\nCafé – 1,8.555¢\n"
    assert decode(text.replace("\n", line_end).encode(encoding), "t.csv") == text


@pytest.mark.parametrize("data", [b"\x89PNG\0\0\0\x81", b"\xef\xbb\xbfa\xff", b"\xff\xfea"])
def test_what_is_not_text_is_refused(data):
    with pytest.raises(InputError, match=r"t\.csv: this is not text"):
        decode(data, "t.csv")


def test_paths_that_are_not_files(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_bytes(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_bytes(tmp_path)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_refused_without_waiting_on_it(tmp_path):
    os.mkfifo(tmp_path / "t.csv")
    with pytest.raises(InputError, match="not an ordinary file"):
        read_bytes(tmp_path / "t.csv")


@pytest.mark.parametrize(
    "text",
    [
        'month,kwh,note\nJan,"1,234.5",a; b\nFeb,2.5,c; d\n',
        'month, kwh, note\n"Jan" , "1,234.5" , a\nFeb, 2.5, c\n',
        "month;kwh\nJan;1.234,5\nFeb;2,5",
        "Sales, billed\nRECO, 2026\nkWh, net\nmonth;kwh\nJan;1234,5\nFeb;2,5\n",
        "month\tkwh\nJan\t1,234.5\nFeb\t2.5\n",
        "sep=|\nmonth|kwh\nJan|1234.5\nFeb|2.5\n",
        "Sales,,,\n,,,\n, KWH ,Month,\n,1234.5,Jan\u00a0,\n\n,2.5,Feb,\n,,,\n",
        "month,kwh\nJan,1234.5\nmonth,kwh\nFeb,2.5\n",
    ],
)
def test_the_same_table_however_it_was_saved(text):
    table = grid(text)
    found = [record.fields for record in records(table, ["month", "kwh"])]
    values = {row["month"]: parse_number(row["kwh"], table.decimal).value for row in found}
    assert values == {"Jan": 1234.5, "Feb": 2.5}


def test_rows_are_numbered_as_in_a_spreadsheet():
    assert grid('sep=,\nTitle\n\n"a\nb",,c\nd\n').rows == [
        Row(1, ["Title", ""]),
        Row(3, ["a\nb", "c"]),
        Row(4, ["d", ""]),
    ]


@pytest.mark.parametrize(
    ("text", "decimal"),
    [
        ("a;b\nx;1,234\ny;0,5", ","),
        ("a;b\nx;1,234\ny;0.5", "."),
        ("a;b\nx;1,234", None),
        ("a;b\nx;1,5\ny;2.5", None),
        ("line;b\n1.1;8,555", None),
    ],
)
def test_the_decimal_mark_is_settled_only_by_proof(text, decimal):
    assert grid(text).decimal == decimal


def test_an_absent_optional_column_is_blank():
    assert records(grid("B,other,A\n1,2,3"), ["a"], ["b", "c"]) == [
        Record(2, {"a": "3", "b": "1", "c": ""})
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("Title\nkey,vlaue\na,1", "row 2: no column is headed 'value'. Is 'vlaue'"),
        ("key,value,Value\na,1,2", "row 1: 2 columns are headed 'value'"),
        ("key,value\na,1,234", "row 2: '234' is in a column with no heading"),
        ('key,value\na,1\n"b,2\nc,3', "row 3: a cell opens with a quotation mark"),
    ],
)
def test_faults_name_their_place(text, message):
    with pytest.raises(InputError, match=message):
        records(grid(text), ["key", "value"])


def test_csv_has_full_numbers_and_no_formulas():
    rows = [[1.0, 0.1 + 0.2, -2, None], ["=A1", "@x", " +1", "-a"], ["a;=b", 'a"b', "-1.5", "'x"]]
    assert csv_text(rows) == (
        '1,0.30000000000000004,-2,\n\'=A1,\'@x,\' +1,\'-a\n"a;=b","a""b",-1.5,\'x\n'
    )


CELLS = st.text("ab1é=+-@'\",;\t\n .", min_size=1, max_size=6).filter(lambda s: s == s.strip())


@given(st.integers(1, 3).flatmap(lambda n: st.lists(st.lists(CELLS, min_size=n, max_size=n))))
def test_text_that_we_write_reads_back(rows):
    assert [row.cells for row in grid(csv_text(rows)).rows] == rows


PIECES = st.sampled_from([*"a1,;\t\"'\n\r .\0\ufeff", "key", "sep=", "PK\x03\x04"])


@given(st.binary() | st.lists(PIECES, max_size=40).map(lambda p: "".join(p).encode()))
def test_any_bytes_give_a_rectangle_or_our_error(data):
    try:
        table = read_grid(data, "t.csv")
        assert len({len(row.cells) for row in table.rows}) <= 1
        records(table, ["key"])
    except InputError as error:
        assert "t.csv" in str(error)
