"""Attachment B, Tables 4 to 10 and 18 to 20: what the markets charge to serve each class."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from workbook_builder.reference.bgs import (
    PERIODS,
    SEASONS,
    ByElement,
    Energy,
    Obligations,
    by_month,
    energy_costs,
    obligations_table,
    put_elements,
)
from workbook_builder.reference.frames import MONTHS, divided, read_table, rounded
from workbook_builder.reference.reco.filing import Filing

_RUN_OF = ["jan_may"] * 5 + ["jun_sep"] * 4 + ["oct_dec"] * 3


@dataclass(frozen=True)
class Market:
    """`energy_price` is Table 8, and `peak_share` the billing peak's share of each season."""

    pjm_weight: float
    node_mwh: pd.Series[float]
    gross_mwh: pd.Series[float]
    energy_price: ByElement
    peak_share: pd.DataFrame
    ancillary: float
    obligations: Obligations


def market_tables(filing: Filing, pjm_weight: float) -> Market:
    peak_share = divided(
        filing.sales.billing["on_peak"], filing.sales.mwh[filing.classes.time_of_day]
    )
    for table in ("18", "19", "20"):
        filing.out.put_row(
            f"{table}/weight", pd.Series({"pjm": pjm_weight, "nyiso": 1 - pjm_weight})
        )
    energy = _energy_costs(filing, _forward_prices(filing, pjm_weight))
    gross_season = filing.settings["as_filed"]["gross_losses"]
    return Market(
        pjm_weight=pjm_weight,
        node_mwh=_expanded_mwh(filing, "net_expansion", "node_mwh", SEASONS),
        gross_mwh=_expanded_mwh(
            filing, "expansion", "gross_mwh", [gross_season] if gross_season else []
        ),
        energy_price=_billing_period_prices(filing, energy, peak_share),
        peak_share=peak_share,
        ancillary=_ancillary_cost(filing, pjm_weight),
        obligations=_obligations(filing, _capacity_prices(filing, pjm_weight)),
    )


def _forward_prices(filing: Filing, weight: float) -> pd.DataFrame:
    """Tables 18 and 4."""
    inputs, out = filing.inputs, filing.out
    ratios = read_table(inputs, "18", SEASONS, ["off_on_ratio", "basis.on_peak", "basis.off_peak"])
    prices = read_table(inputs, "18", MONTHS, ["hub.on_peak", "nyiso.on_peak", "nyiso.off_peak"])
    prices = prices.join(ratios.apply(by_month))
    prices["hub.off_peak"] = rounded(prices["hub.on_peak"] * prices["off_on_ratio"], 2)
    for period in PERIODS:
        pjm = rounded(prices[f"hub.{period}"] * prices[f"basis.{period}"], 2)
        nyiso = prices[f"nyiso.{period}"]
        prices[f"pjm.{period}"] = pjm
        prices[f"weighted.{period}"] = rounded(weight * pjm + (1 - weight) * nyiso, 2)
    weighted = pd.DataFrame({period: prices[f"weighted.{period}"] for period in PERIODS})
    out.put_table("18", prices)
    out.put_table("4", weighted)
    return weighted


def _capacity_prices(filing: Filing, weight: float) -> pd.Series[float]:
    """Table 19."""
    prices = read_table(filing.inputs, "19", SEASONS, ["pjm_base", "nyiso"])
    prices["pjm"] = prices["pjm_base"]
    prices["weighted"] = rounded(weight * prices["pjm"] + (1 - weight) * prices["nyiso"], 2)
    filing.out.put_table("19", prices)
    return prices["weighted"]


def _ancillary_cost(filing: Filing, weight: float) -> float:
    """Tables 20 and 10."""
    inputs, out = filing.inputs, filing.out
    pjm = out["20/total/pjm"] = inputs["20/ancillary/pjm"] + inputs["20/renewable"]
    nyiso = out["20/total/nyiso"] = inputs["20/ancillary/nyiso"] + inputs["20/renewable"]
    weighted = rounded(weight * pjm + (1 - weight) * nyiso, 2)
    out["20/total/weighted"] = out["10/ancillary"] = out["assumptions/ancillary"] = weighted
    return weighted


def _expanded_mwh(filing: Filing, factor: str, row: str, shown: list[str]) -> pd.Series[float]:
    """Table 5: each season's sales, with one of its two sets of losses."""
    mwh = filing.sales.mwh * filing.classes.read_row(filing.inputs, f"5/{factor}")
    filing.out.put_table(
        "5", filing.classes.with_total(mwh.loc[shown, filing.classes.counted]), f"{row}.{{}}"
    )
    return filing.classes.total(mwh)


def _energy_costs(filing: Filing, prices: pd.DataFrame) -> Energy:
    """Tables 7 and 6."""
    expansion = filing.classes.read_row(filing.inputs, "5/expansion")
    energy = energy_costs(filing.classes, filing.sales, prices, expansion)
    put_elements(filing.out, "7", filing.classes.only_counted(energy.cost))
    put_elements(filing.out, "6", filing.classes.only_counted(energy.price))
    filing.out.update({"7/system": energy.system_cost, "6/system": energy.system_price})
    for period, mwh in filing.sales.pjm_monthly.items():
        dollars = mwh[filing.classes.counted].mul(prices[period], axis=0)
        filing.out.put_table("7", dollars.groupby(pd.Index(_RUN_OF)).sum(), f"{{}}.{period}")
    return energy


def _billing_period_prices(filing: Filing, energy: Energy, peak_share: pd.DataFrame) -> ByElement:
    """Table 8: one adder moves both PJM prices until they average to the all-hours price."""
    out, time_of_day = filing.out, filing.classes.time_of_day
    share = peak_share.copy()
    if filed := filing.departure("adder_share"):
        season, key = filed["season"], filed["rate_class"]
        share.loc[season, key] = filing.inputs[f"8/{season}.filed_share/{key}"]
    on_peak, off_peak = (energy.price[period][time_of_day] for period in PERIODS)
    all_hours = energy.price["all"].loc[SEASONS, time_of_day]
    recovered = share * on_peak + (1 - share) * off_peak
    adder = all_hours - recovered
    prices = {"all": energy.price["all"], "on_peak": on_peak + adder, "off_peak": off_peak + adder}
    put_elements(out, "8", prices)
    put_elements(out, "8", {"peak_share": peak_share, "pjm_average": recovered, "adder": adder})
    if named := filing.settings["as_filed"]["adder_share"]:
        out.put_table("8", share.loc[[named["season"]], [named["rate_class"]]], "{}.adder_share")
    out["8/system"] = energy.system_price
    return prices


def _obligations(filing: Filing, capacity_price: pd.Series[float]) -> Obligations:
    """Table 9."""
    inputs, out = filing.inputs, filing.out
    transmission_price = inputs["9/trans_cost/per_mw_year"]
    out["9/trans_cost/per_mw_day"] = transmission_price / 365
    out.put_row("9/gen_cost", capacity_price)
    out.put_row("9/gen_cost_per_kw", capacity_price * 365 / 1000)
    return obligations_table(inputs, filing.classes, "9", capacity_price, transmission_price, out)
