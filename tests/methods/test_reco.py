"""Rockland Electric's method, on both filings and on branches that neither takes."""

from collections import Counter

import pytest

import workbook_builder as wb
from tests.support import assert_matches_reference, bundled, copy_case, replace_in
from workbook_builder.cases.loading import load
from workbook_builder.cases.scrambling import scrambled
from workbook_builder.model.notes import note
from workbook_builder.review.tying.tie_out import tie_figures


def outcomes(case, table=None):
    figures = [f for f in case.published if table in (None, f.key.split("/")[0])]
    return Counter(str(tie.outcome) for tie in tie_figures(case, figures))


def test_2026_ties_out_as_filed():
    case = bundled("reco-2026")
    assert outcomes(case) == {"exact": 720, "within input rounding": 115}
    assert outcomes(case, "E") == {"exact": 29}
    assert all(case.cell(figure.key).node is not None for figure in case.published)


def test_2019_ties_out_but_for_one_figure():
    case = bundled("reco-2019")
    assert outcomes(case) == {"exact": 675, "within input rounding": 67, "known difference": 1}
    assert outcomes(case, "E") == {"exact": 41}


def test_2026_corrected_follows_the_method():
    filed = wb.load_case("reco-2026")
    corrected = filed.corrected()
    assert corrected["E/summer.on_peak.ex_sut/sc1_tod"] == 25.461
    assert corrected["E/summer.off_peak.ex_sut/sc1_tod"] == 7.891
    assert corrected["E/summer.on_peak.with_sut/sc1_tod"] == 27.148
    assert corrected["E/summer.off_peak.with_sut/sc1_tod"] == 8.414
    assert round(corrected["17/cost.winter/sc2_dem"]) == 22_708
    assert round(corrected["17/ratio.winter"], 4) == 1.0647
    moved = [c for c in bundled("reco-2026").book.results if filed[c.key] != corrected[c.key]]
    assert {cell.column for cell in moved} == {"sc1_tod"}


def test_2019_corrected_uses_net_losses():
    corrected = wb.load_case("reco-2019").corrected()
    assert corrected["D/central_western.summer/total"] == 3463
    assert corrected["D/factor.summer"] == 1.08903
    assert corrected["E/summer.all.ex_sut/sc1"] == 8.045


def test_the_reported_oddity_has_the_stated_effect():
    filed = wb.load_case("reco-2026")
    assert round(filed.with_inputs({"5/net_expansion/sc6": 1.07322})["A/10"] - filed["A/10"]) == 29


@pytest.mark.parametrize(
    ("name", "key", "words"),
    [
        ("reco-2026", "A/3/2024", "= 2(a) + 2(b)"),
        ("reco-2026", "A/4/2026", "= (1) / Total Tranches * (3)"),
        (
            "reco-2026",
            "A/11/2024",
            "= ((1) / Total Tranches * (3) * (6) * (8)) in $, rounded to a whole number",
        ),
        ("reco-2026", "A/13/2024", "= (11) + (12)"),
        ("reco-2026", "A/14", "= (sum(line 11) / (8)) in ¢/kWh, rounded to 3 places"),
        ("reco-2026", "A/18/auction", "from (16)"),
        ("reco-2026", "A/19/rfp", "= (17) / Total Tranches * (18)"),
        ("reco-2026", "A/20/total", "= (19), rounded to 3 places"),
        ("reco-2026", "B/summer.all/sc1", "from Table 15"),
        ("reco-2026", "true-up-2026/3/2024", "= line 1 - line 2"),
        ("reco-2026", "true-up-2026/6/2024", "= line 3 * line 4 * line 5"),
        ("reco-2026", "true-up-2026/7/2024", "from Table A, line 1"),
        ("reco-2026", "true-up-2026/9/2024", "= line 7 / line 8"),
        ("reco-2026", "true-up-2026/10/2024", "= line 6 * line 9"),
        ("reco-2026", "true-up-2026/12/2024", "= line 9 * line 11"),
        (
            "reco-2026",
            "true-up-2026/13/2024",
            "= line 10 / line 12, rounded to 2 places; 0 if line 12 is 0",
        ),
        ("reco-2019", "A/4/2017", "= (2) - (3)"),
        ("reco-2019", "A/22/rfp", "= (20) - (21)"),
        ("reco-2019", "A/25/total", "= (23) + (24), rounded to 3 places"),
    ],
)
def test_notes_say_what_the_filings_say(name, key, words):
    assert note(bundled(name).cell(key)) == words


def test_the_tariff_leaves_hold_the_final_rates():
    case = wb.load_case("reco-2019")
    assert case["tariff/sc5.block_2/summer.ex_sut"] == 8.899
    assert case["tariff/sc5.block_2/winter.ex_sut"] == 6.584
    assert case["tariff/sc2_dem.demand.over_5kw/summer.with_sut"] == 7.11
    assert case["tariff/ciep_capacity/summer.ex_sut"] is None
    entered = case.with_inputs({"tariff/ciep_capacity/summer.ex_sut": 10})
    assert entered["tariff/ciep_capacity/summer.with_sut"] == 10.663


@pytest.mark.parametrize("name", ["reco-2026", "reco-2019"])
def test_inputs_that_empty_a_divisor(name):
    case = bundled(name)
    zero = {
        "a class": lambda key: key.startswith("3/") and key.endswith("/sc3"),
        "a demand class": lambda key: key.startswith(("3/", "12/")) and key.endswith("/sc2_dem"),
        "one season": lambda key: key in [f"3/{m}/sc2_nd" for m in ("jun", "jul", "aug", "sep")],
        "a period": lambda key: key.startswith(("1/", "2/")) and key.endswith("/sc3"),
        "the RFP": lambda key: key in ("A/17/rfp", "A/19/rfp"),
    }
    for is_zero in zero.values():
        assert_matches_reference(case.changed({key: 0 for key in case.inputs if is_zero(key)}))


def test_a_demand_class_with_no_billed_kw_is_not_passed_in_silence():
    (warning,) = bundled("reco-2026").changed({"12/summer.billed_kw/sc2_dem": 0}).warnings
    assert "no charge recovers the class's capacity cost" in warning


@pytest.mark.parametrize(
    ("key", "value", "warning"),
    [
        ("9/days/summer", 12, "make up a year"),
        ("true-up-2026/5", 36, "between 365 and 366"),
        ("9/gen_obl/sc1", 308_580, "obligations in MW"),
        ("3/jan/sc1", 56_604_000, "sales are in MWh"),
        ("true-up-2026/1/2024", 10.02, "is in $/MW-day"),
        ("E/sut", "0.06625%", "is unusual"),
        ("1/jan/sc1", "0.5087%", "is unusual"),
    ],
)
def test_a_likely_slip_of_units_gets_a_warning(key, value, warning):
    assert warning in " ".join(bundled("reco-2026").changed({key: value}).warnings)


def test_options_mix(tmp_path):
    """2026's classes and true-ups, with transmission inside the bids."""
    folder = copy_case("reco-2026", tmp_path)
    replace_in(folder / "case.toml", "\nauctions = 3", "\nauctions = 3\ntransmission_in_bid = true")
    for table in ("A", "A-2027", "A-2028"):
        replace_in(
            folder / "other-inputs.csv", f"{table}/17/rfp,", f"{table}/3,,,1.2\n{table}/19/rfp,"
        )
        replace_in(folder / "other-inputs.csv", f"{table}/18/rfp,", f"{table}/20/rfp,")
    case = load(folder)
    assert case.values["A/4/2024"] == pytest.approx(8.555 + 4.338 - 1.2)
    for seed in range(3):
        assert_matches_reference(scrambled(case, seed))
