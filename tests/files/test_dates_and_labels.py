from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbook_builder.common.errors import Unreadable
from workbook_builder.common.labels import plain_label
from workbook_builder.files.dates import parse_date, parse_month


@pytest.mark.parametrize(
    "text",
    [
        *("2024-06-13", "2024/6/13", "20240613", "2024-06-13 00:00:00", "2024-06-13T00:00"),
        *("June 13, 2024", "13 JUNE 2024", "13-Jun-24", "Thursday, June 13th, 2024"),
        *("6/13/2024", "13/06/2024", "6/13/24", "13.06.2024", "6/13/2024 12:00:00 AM"),
    ],
)
def test_dates(text):
    assert parse_date(text) == date(2024, 6, 13)


def test_a_date_that_reads_two_ways_is_refused():
    with pytest.raises(Unreadable, match="could be 2024-01-02 or 2024-02-01"):
        parse_date("01/02/2024")
    assert parse_date("2/2/2024") == date(2024, 2, 2)


@pytest.mark.parametrize("text", ["", "2023-02-29", "2024-13-01", "45444", "2024-06-13 10:00"])
def test_not_dates(text):
    with pytest.raises(Unreadable):
        parse_date(text)


@pytest.mark.parametrize("text", ["Sep", "SEPTEMBER", "Sept", " Sept.\u00a0"])
def test_months(text):
    assert parse_month(text) == (None, 9)


@pytest.mark.parametrize(
    "text",
    [
        *("Feb-26", "26-Feb", "February 2026", "Feb '26", "2026-02", "2/2026"),
        *("2026-02-01", "2/1/2026", "1/2/2026", "2026-02-28", "1-Feb-26"),
    ],
)
def test_months_with_years(text):
    assert parse_month(text) == (2026, 2)


@pytest.mark.parametrize(
    "text", ["", "Total", "Mayor", "5", "2026", "2026-13", "1.10", "2026-02-14"]
)
def test_not_months(text):
    assert parse_month(text) is None


@given(
    st.lists(st.sampled_from(["1", "02", "31", "2024", "jan", "/", "-", " "])).map("".join)
    | st.text()
)
def test_any_text_gives_a_date_or_our_error(text):
    assert (parse_month(text) or (None, 1))[1] in range(1, 13)
    try:
        assert 1900 <= parse_date(text).year < 2200
    except Unreadable as error:
        assert error.remedy


@pytest.mark.parametrize(
    ("one", "other"),
    [
        *[("SC2 ND", "sc2_nd"), ("SC2 ND", " Sc2\u00a0nd "), ("On-peak", "on_peak")],
        *[("2(a)", "2a"), ("Café", "cafe\u0301"), ("2026-01", "2026_01")],
    ],
)
def test_labels_that_match(one, other):
    assert plain_label(one) == plain_label(other)


@pytest.mark.parametrize(
    ("one", "other"),
    [("1.1", "11"), ("住宅", "商業"), ("कि", "की"), ("<5 kW", ">5 kW"), ("-10%", "10%"), ("*", "")],
)
def test_labels_that_differ(one, other):
    assert plain_label(one) != plain_label(other)


@pytest.mark.parametrize(
    ("digits", "year"), [("00", 2000), ("68", 2068), ("69", 1969), ("99", 1999)]
)
def test_two_digit_years_run_from_1969_to_2068(digits, year):
    assert parse_date(f"15-Jun-{digits}").year == year
    assert parse_month(f"Jun-{digits}") == (year, 6)
