"""`explain` offers keys for words or a value."""

import json

import pytest

import workbook_builder as wb
from tests.support import bundled, run
from workbook_builder.review.explaining.search import search

RATE = "E/winter.all.ex_sut/sc1"


def found(query):
    return [cell.key for cell in search(bundled("reco-2026"), query)]


@pytest.mark.parametrize("query", ["SC1 winter rate", "winter RATES, sc 1", "sc1 wint final"])
def test_words_find_the_final_rates_first(query):
    assert {RATE, "E/winter.all.with_sut/sc1"} <= set(found(query)[:6])


@pytest.mark.parametrize("query", ["13.909", "13.91", "13.909¢", "winter 13.9"])
def test_a_value_is_found_to_the_digits_given(query):
    assert RATE in found(query)


@pytest.mark.parametrize("query", ["13.908", "-13.909", "SC1 winter zebra", "", " , "])
def test_every_term_must_match(query):
    assert RATE not in found(query)


def test_a_percentage_is_typed_as_it_is_shown():
    assert {bundled("reco-2026").values[key] for key in found("6.625%")} >= {0.06625}


def test_a_line_is_found_by_its_number():
    assert found("table A line 20")[0] == "A/20/total"


def test_explain_offers_the_keys():
    result = run("explain", "reco-2026", "SC1 winter rate")
    assert result.status == 0 and RATE in result.out and "13.909" in result.out
    assert run("explain", "reco-2026", "SC1", "winter", "rate") == result
    matches = json.loads(run("explain", "reco-2026", "SC1", "--json").out)["matches"]
    assert [match["key"] for match in matches] == found("SC1")


def test_words_that_stand_for_zero_take_no_unit():
    out = run("explain", "reco-2026", "summer month at present rates").out
    assert "not entered  " in out and "not entered $" not in out


@pytest.mark.parametrize("target", ["E/winter", "E/winter all", "zebra crossing"])
def test_a_slip_in_a_key_is_still_an_error(target):
    with pytest.raises(wb.InputError, match="there is no cell"):
        wb.explain("reco-2026", target)
