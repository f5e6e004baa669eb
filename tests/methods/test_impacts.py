"""Typical customers' bills, for both BGS utilities."""

import pytest

from tests.support import assert_matches_reference, bundled, copy_case, edit_rows, replace_in, run
from workbook_builder.cases.loading import load

SC1_RATES = {
    "impacts/summer.block_1.present_rate/sc1": 8,
    "impacts/summer.block_2.present_rate/sc1": 16,
    "impacts/winter.all.present_rate/sc1": 16,
}


def figures(case, figure, customer):
    return [case.values[f"impacts/{p}.{figure}/{customer}"] for p in ("summer", "winter", "total")]


@pytest.mark.parametrize(
    ("name", "customer", "summer", "winter"),
    [
        ("reco-2026", "sc1", 61.73, 96.40),
        ("reco-2026", "sc2_nd", 122.16, 106.43),
        ("reco-2026", "sc1_tod", 149.94, 176.73),  # 350 x 0.27162 + 650 x 0.08442
        ("reco-2026", "sc2_dem", 675.80, 631.85),  # 5,000 x 0.09436 + 20 x 10.20
        ("reco-2019", "sc2_dem", 396.70, 349.90),  # 5,000 x 0.05596 + 5 x 2.05 + 15 x 7.11
        ("pseg-2023", "rs", 44.09, 46.16),  # 600 x 0.067093 + 50 x 0.076653
        ("pseg-2023", "glp", 348.33, 344.48),  # 5,000 x 0.062703 + 20 x 1.7409
    ],
)
def test_bills_at_proposed_rates(name, customer, summer, winter):
    expected = [summer, winter, 4 * summer + 8 * winter]
    assert figures(bundled(name), "proposed", customer) == pytest.approx(expected)
    assert figures(bundled(name), "change", customer) == [0, 0, 0], "no present rate is invented"


def test_a_customers_usage_is_no_departure_from_the_filing():
    assert bundled("pseg-2023").changed({"impacts/summer.kwh/rs": 900}).departures == []


def test_usage_within_the_first_block():
    small = bundled("reco-2026").changed({"impacts/summer.kwh/sc1": 400})
    assert small.values["impacts/summer.proposed/sc1"] == 35.06


def test_the_change_from_present_rates():
    case = bundled("reco-2026").changed(SC1_RATES)
    assert figures(case, "present", "sc1") == [56, 104, 1056]
    assert figures(case, "change", "sc1") == pytest.approx([5.73, -7.6, -37.88])
    assert figures(case, "percent", "sc1") == pytest.approx([5.73 / 56, -7.6 / 104, -37.88 / 1056])
    assert_matches_reference(case)


def test_a_missing_present_rate_is_not_taken_for_zero():
    case = bundled("reco-2026").changed(dict(list(SC1_RATES.items())[1:]))
    assert figures(case, "present", "sc1") == [0, 104, 0]
    assert figures(case, "change", "sc1") == pytest.approx([0, -7.6, 0])
    assert_matches_reference(case)


@pytest.mark.parametrize("name", ["reco-2026", "reco-2019", "pseg-2023"])
def test_next_years_present_bills_are_this_years_proposed(name, tmp_path):
    old = bundled(name)
    assert (
        run("new", tmp_path / "next", "--from", name, "--year", old.settings.year + 1).status == 0
    )
    new = load(tmp_path / "next")
    for customer in (one for c in old.settings.classes for one in c.typical_customers):
        assert figures(new, "present", customer.key) == figures(old, "proposed", customer.key)
    assert_matches_reference(new)


def test_a_time_of_day_class_with_a_demand_charge(tmp_path):
    folder = copy_case("pseg-2023", tmp_path)
    customer = 'typical_customers = [{ key = "lpl_s", name = "LPL-S" }]'
    replace_in(folder / "case.toml", 'key = "lpl_s"', f'key = "lpl_s"\n{customer}')
    column = ["LPL-S", 5000, 5000, "50%", "50%", 20, 20, ""]
    usage = folder / "table-impacts-customers.csv"
    edit_rows(usage, lambda rows: [[*row, c] for row, c in zip(rows, column, strict=True)])
    case = load(folder)
    # 2,500 x 0.069318 + 2,500 x 0.055906 + 20 x 1.7409
    assert case.values["impacts/summer.proposed/lpl_s"] == 347.88
    assert_matches_reference(case)


def test_a_class_may_have_several_customers_but_not_two_alike(tmp_path):
    folder = copy_case("pseg-2023", tmp_path)
    replace_in(
        folder / "case.toml", 'name = "RS" }', 'name = "RS" }, { key = "big", name = "Big" }'
    )
    column = ["Big", 1000, 1000, "", "", "", "", 600]
    usage = folder / "table-impacts-customers.csv"
    edit_rows(usage, lambda rows: [[*row, c] for row, c in zip(rows, column, strict=True)])
    assert figures(load(folder), "proposed", "big")[:2] == [70.92, 71.01]
    replace_in(folder / "case.toml", 'key = "big"', 'key = "glp"')
    status, _, err = run("build", folder, "--out", tmp_path)
    assert status == 2 and "'GLP' and 'Big' need different keys" in err


def test_a_block_limit_that_is_not_the_classs_gets_a_warning(tmp_path):
    folder = copy_case("pseg-2023", tmp_path)
    replace_in(folder / "table-impacts-customers.csv", "kWh,600", "kWh,500")
    assert "500 is not the 600 that case.toml" in " ".join(load(folder).warnings)
