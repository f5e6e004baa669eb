"""Rockland Electric's method, on both filings and on branches that neither takes."""

from collections import Counter

import pytest

import workbook_builder as wb
from tests.support import assert_matches_reference, bundled, copy_case, edit_rows, replace_in
from workbook_builder.cases.loading import load
from workbook_builder.cases.scrambling import scrambled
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


def test_2019s_switch_uses_net_losses():
    corrected = wb.load_case("reco-2019").with_inputs({"findings/gross_losses": 0})
    assert corrected["D/central_western.summer/total"] == 3463
    assert corrected["D/factor.summer"] == 1.08903
    assert corrected["E/summer.all.ex_sut/sc1"] == 8.045


def test_2019_corrected_has_the_tranches_of_the_text():
    filed = wb.load_case("reco-2019")
    keys = ("A/1/2017", "A/1/2018", "A/25/total", "E/winter.all.ex_sut/sc1")
    assert [filed[key] for key in keys] == [1, 2, 8.313, 8.019]
    corrected = filed.corrected()
    assert [corrected[key] for key in keys] == [2, 1, 8.192, 7.879]
    rates = [cell for cell in bundled("reco-2019").book.results if cell.unit.name == "¢/kWh"]
    by_text = filed.with_inputs({"A/1/2017": 2, "A/1/2018": 1})
    assert all(by_text[cell.key] < filed[cell.key] for cell in rates)


@pytest.mark.parametrize(("name", "bid"), [("reco-2026", "A/2a/2026"), ("reco-2019", "A/2/2019")])
def test_the_newest_bid_is_a_placeholder_until_it_is_replaced(name, bid):
    case = bundled(name)
    assert case.placeholders == [bid] and "illustrative" in case.provenance(case.cell(bid))
    assert not case.changed({bid: 10}).placeholders


def test_the_reported_oddity_has_the_stated_effect():
    filed = wb.load_case("reco-2026")
    assert round(filed.with_inputs({"5/net_expansion/sc6": 1.07322})["A/10"] - filed["A/10"]) == 29


def test_the_true_up_on_one_basis_has_the_stated_effect():
    filed = bundled("reco-2026").values
    gaps = {a: filed["18/weight/pjm"] * filed[f"true-up-2026/3/{a}"] for a in (2024, 2025)}
    proxies = {f"true-up-2026/2/{a}": 329.43 - gap for a, gap in gaps.items()}
    values = bundled("reco-2026").changed(proxies).values
    assert [values[f"true-up-2026/13/{a}"] for a in gaps] == [37.14, 7.83]
    assert (values["A/20/total"], values["E/winter.all.ex_sut/sc1"]) == (11.891, 13.723)


def test_the_printed_9621_is_its_two_parts_rounded():
    values = bundled("reco-2019").values
    parts = values["17/cost.summer/sc2_dem"], values["12/summer.trans_revenue/sc2_dem"] / 1000
    assert [round(part) for part in parts] == [8390, 1231]
    assert sum(parts) == pytest.approx(values["16/cost.summer/sc2_dem"])


def cautions(case):
    return [text for text in case.warnings if text.startswith("Checks:")]


def dear_summer(case):
    keys = [f"18/{month}/hub.on_peak" for month in ("jun", "jul", "aug", "sep")]
    return case.changed({key: 2 * case.values[key] for key in keys})


def test_the_newest_auction_takes_table_16s_factors():
    filed = bundled("reco-2026")
    assert filed.values["16/ratio.summer"] < 1 < filed.values["16/ratio.winter"]
    assert (filed.values["A/6/2026"], filed.values["A/7/2026"]) == (1, 1)
    dear = dear_summer(filed)
    ratios = [round(dear.values[f"16/ratio.{season}"], 4) for season in ("summer", "winter")]
    assert ratios[0] > 1 > ratios[1]
    assert [dear.values["A/6/2026"], dear.values["A/7/2026"]] == ratios
    assert (dear.values["A/6/2025"], dear.values["A-2027/6/2026"]) == (1, ratios[0])
    assert not cautions(dear)
    assert_matches_reference(dear)


def test_an_entered_factor_stands_with_a_caution():
    case = dear_summer(bundled("reco-2026")).changed({"A/6/2026": 1})
    (warning,) = cautions(case)
    assert case.values["A/6/2026"] == 1 and "Table 16" in warning


def test_the_later_years_follow_to_their_filed_figures():
    values = bundled("reco-2026").values
    assert [values[f"A-2027/2a/{a}"] for a in (2025, 2026, 2027)] == [11.615, 12.529, 12.538]
    assert [values[f"A-2028/1/{a}"] for a in (2026, 2027, 2028)] == [2, 1, 1]
    assert (values["A-2028/17/rfp"], values["A-2028/18/rfp"]) == (0.673, 8.68)


@pytest.mark.parametrize(
    ("source", "follower", "value"),
    [
        ("A/2a/2026", "A-2028/2a/2026", 13),
        ("A/1/2025", "A-2027/1/2025", 3),
        ("A/7/2025", "A-2027/7/2025", 0.98),
        ("true-up-2026/1/2024", "true-up-2026/1/2025", 300),
    ],
)
def test_a_quantity_is_entered_once(source, follower, value):
    case = bundled("reco-2026").changed({source: value})
    assert (case.values[follower], cautions(case)) == (value, [])
    (warning,) = bundled("reco-2026").changed({follower: value}).warnings
    assert "is the same as" in warning


def test_2019s_transmission_is_table_12s_average_less_table_14s():
    filed = bundled("reco-2019")
    assert filed.changed({"A/3": None}).values["A/3"] == pytest.approx(1.25689, abs=5e-6)
    assert not filed.warnings
    assert "Transmission in bids" in filed.changed({"9/trans_cost/per_mw_year": 50_000}).warnings[0]


@pytest.mark.parametrize(
    ("name", "rfp", "total", "price"),
    [
        ("reco-2026", "A/18/rfp", "A/20/total", 12.620),
        ("reco-2019", "A/20/rfp", "A/25/total", 8.321),  # 7.201, and 4/4.49 of the transmission
    ],
)
def test_default_procurement_takes_the_auctions_price(tmp_path, name, rfp, total, price):
    folder = copy_case(name, tmp_path)
    replace_in(folder / "case.toml", "default_procurement = false", "default_procurement = true")
    assert "there is no RFP: clear its price" in load(folder).warnings[0]
    case = load(folder).changed({rfp: None})
    assert (case.values[total], cautions(case)) == (price, [])
    paid = case.values["D/central_western_mwh.winter"] * case.values[rfp] / 100
    assert case.values["D/central_western.winter/total"] == round(paid)
    assert_matches_reference(case)


def test_the_restored_rows():
    values = bundled("reco-2026").values
    assert values["9/gen_cost_per_kw/summer"] == pytest.approx(316.18 * 0.365)
    assert values["C/transmission"] == 0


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


def test_demand_charges_in_whole_dollars_pass_the_revenue_check(tmp_path):
    folder = copy_case("reco-2019", tmp_path)
    replace_in(folder / "case.toml", "demand_charge_places = 3", "demand_charge_places = 0")
    assert load(folder).values["about/checks"] == 1
    assert_matches_reference(load(folder))
    replace_in(folder / "case.toml", 'release = "1.1.0"', 'release = "1.0.0"')
    earlier = load(folder)
    assert earlier.values["checks/revenue.summer/result"] == 0
    assert 'demand_allowance = "last_place"' in " ".join(earlier.warnings)


def test_a_finding_on_an_auction_that_was_removed_is_passed_over(tmp_path):
    folder = copy_case("reco-2019", tmp_path)
    replace_in(folder / "case.toml", "auctions = 3", "auctions = 2")
    edit_rows(folder / "table-a-auctions.csv", lambda rows: [row[:2] + row[3:] for row in rows])
    corrected = load(folder).corrected()
    assert corrected.values["A/1/2018"] == 2 and "is not applied" in " ".join(corrected.warnings)
