import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbook_builder.common.errors import Unreadable
from workbook_builder.files.numbers import Number, decimal_mark, parse_number


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("$1,234.50", Number(1234.5, 2, "$")),
        ("(13.66)", Number(-13.66, 2, "")),
        ("$(13.66)", Number(-13.66, 2, "$")),
        ("($ 13.66 )", Number(-13.66, 2, "$")),
        ("−13.66", Number(-13.66, 2, "")),
        ("13.66-", Number(-13.66, 2, "")),
        ("+.5", Number(0.5, 1, "")),
        ("50.87%", Number(0.5087, 4, "%")),
        ("(1.1)%", Number(-0.011, 3, "%")),
        ("8.555¢", Number(8.555, 3, "¢")),
        (" $ -   ", Number(0, 0, "$")),
        ("—", Number(0, 0, "")),
        ("1\u202f234\u00a0567", Number(1234567, 0, "")),
        ("1’234.5", Number(1234.5, 1, "")),
        ("1.25E-03", Number(0.00125, 5, "")),
        ("1.2e+6", Number(1200000, 0, "")),
    ],
)
def test_printed_forms(text, expected):
    assert parse_number(text) == expected


@pytest.mark.parametrize(
    ("text", "decimal", "value"),
    [
        ("1.234,5", ",", 1234.5),
        ("1.234", ",", 1234),
        ("1,234", ",", 1.234),
        ("1,234", ".", 1234),
        ("0,123", None, 0.123),
        ("1234,567", None, 1234.567),
        ("1.234.567", None, 1234567),
    ],
)
def test_decimal_marks(text, decimal, value):
    assert parse_number(text, decimal).value == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" ", "blank"),
        ("#DIV/0!", "error value"),
        ("=1+1", "formula"),
        *[(text, "too large or too small") for text in ("1e999", "1e-999")],
        *[(text, "out of place") for text in ("1,23", "0,123", "1,234 567", "1.2.3", "12 5")],
        *[(text, "not a number") for text in ("NaN", "inf", "1_000", "12¹", "5 kW", "2-3")],
        *[(text, "not a number") for text in ("(5", "-(5)", "--5", "$5%")],
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(Unreadable) as caught:
        parse_number(text)
    assert cause in caught.value.what


@pytest.mark.parametrize("text", ["1,234", "1.234"])
def test_a_number_that_reads_two_ways_is_refused(text):
    with pytest.raises(Unreadable, match=r"could be 1\.234 or 1234"):
        parse_number(text, None)
    assert decimal_mark(text) is None


def test_zero_has_no_sign():
    assert str(parse_number("(0.00)").value) == "0.0"


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_float_reads_back(value):
    assert parse_number(repr(value)).value == value


@given(st.integers(-(10**13), 10**13))
def test_grouped_amounts_read_alike_in_both_conventions(cents):
    text = f"{cents / 100:,.2f}"
    swapped = text.translate(str.maketrans(",.", ".,"))
    assert parse_number(text, None) == parse_number(swapped, None) == Number(cents / 100, 2, "")


@given(
    st.text("0123456789.,' -+()$%¢eE−\n", max_size=12) | st.text(), st.sampled_from([*".,", None])
)
def test_any_text_gives_a_finite_number_or_our_error(text, decimal):
    try:
        assert math.isfinite(parse_number(text, decimal).value)
    except Unreadable as error:
        assert error.what and error.remedy


@given(st.from_regex(r"-?[0-9]{1,22}(\.[0-9]{1,22})?", fullmatch=True))
def test_a_bare_number_reads_as_it_does_with_spaces_around_it(text):
    assert repr(parse_number(text)) == repr(parse_number(f" {text} "))
