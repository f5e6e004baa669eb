"""Attachment 2, Tables 4 to 11 and 17: what the market charges to serve each class."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from workbook_builder.reference.bgs import (
    BLOCKS,
    PERIODS,
    SEASONS,
    ByElement,
    Energy,
    Obligations,
    by_month,
    delivery_years,
    energy_costs,
    obligations_table,
    put_elements,
    put_lines,
    with_total,
)
from workbook_builder.reference.frames import MONTHS, divided, read_row, read_table, rounded
from workbook_builder.reference.pseg.filing import Filing

_RUN_OF = ["jan_may"] * 5 + ["jun_sep"] * 4 + ["oct_dec"] * 3


@dataclass(frozen=True)
class Market:
    """`energy_price` is Table 9. `billed_mwh` has each MWh once, under its element."""

    node_expansion: float
    node_mwh: pd.Series[float]
    energy_price: ByElement
    adder: float
    obligations: Obligations
    block_2_share: pd.Series[float]
    billed_mwh: ByElement

    def revenue(self, prices: ByElement) -> pd.DataFrame:
        """$1000 by season and class, from prices in $/MWh."""
        amounts = [prices[element] * mwh for element, mwh in self.billed_mwh.items()]
        return pd.concat(amounts).groupby(level=0).sum() / 1000


def market_tables(filing: Filing) -> Market:
    inputs, out = filing.inputs, filing.out
    bulk_expansion, node_expansion = _expansion_factors(filing)
    energy = _energy_costs(filing, _zone_prices(filing), bulk_expansion)

    block_1_share = read_row(inputs, "10/block_1_share", filing.classes.blocks)
    out.put_row("10/block_2_share", 1 - block_1_share)

    ancillary = inputs["11/ancillary"] + inputs["11/renewable"]
    out["11/total"] = out["assumptions/ancillary"] = ancillary

    node_mwh = filing.classes.total(filing.sales.mwh) * node_expansion
    put_lines(out, "17/{}", with_total(node_mwh))
    return Market(
        node_expansion=node_expansion,
        node_mwh=node_mwh,
        energy_price=_billing_period_prices(filing, energy),
        adder=ancillary * bulk_expansion,
        obligations=_obligations(filing),
        block_2_share=1 - block_1_share,
        billed_mwh=_billed_mwh(filing, block_1_share),
    )


def _billed_mwh(filing: Filing, block_1_share: pd.Series[float]) -> ByElement:
    classes, sales = filing.classes, filing.sales
    summer = sales.mwh.loc[["summer"], classes.blocks]
    blocks = dict(zip(BLOCKS, (summer * block_1_share, summer * (1 - block_1_share)), strict=True))
    put_elements(filing.out, "3", blocks)
    all_hours = sales.mwh[classes.all_hours].copy()
    all_hours.loc["summer", classes.blocks] = 0.0
    return {"all": all_hours} | sales.billing | blocks


def _zone_prices(filing: Filing) -> pd.DataFrame:
    """Tables 4 and 5."""
    ratio = read_table(filing.inputs, "4", SEASONS, ["off_on_ratio"])["off_on_ratio"]
    congestion = read_table(filing.inputs, "5", SEASONS, PERIODS)
    hub = read_table(filing.inputs, "4", MONTHS, ["on_peak"])
    hub["off_on_ratio"] = by_month(ratio)
    hub["off_peak"] = hub["on_peak"] * hub["off_on_ratio"]
    factors = congestion.apply(by_month)
    zone = hub[PERIODS] * factors
    filing.out.put_table("4", hub)
    filing.out.put_table("5", zone.join(factors.add_suffix(".factor")))
    return zone


def _expansion_factors(filing: Filing) -> tuple[float, float]:
    """Table 6: from the meter to the bulk system, and to transmission nodes."""
    delivery, pjm, marginal = (
        filing.inputs[f"6/{name}_loss"] for name in ("delivery", "pjm", "marginal")
    )
    loss = pd.Series(
        {
            "bulk": 1 - (1 - delivery) * (1 - pjm),
            "node": rounded(1 - (1 - delivery) / (1 - marginal), 7),
        }
    )
    expansion = 1 / (1 - loss)
    for row, values in {"loss": loss, "expansion": expansion, "inverse": 1 - loss}.items():
        same_for_all = pd.DataFrame(dict.fromkeys(filing.classes.keys, values))
        filing.out.put_table("6", same_for_all, f"{{}}.{row}")
    return expansion["bulk"], expansion["node"]


def _energy_costs(filing: Filing, prices: pd.DataFrame, expansion: float) -> Energy:
    """Tables 8 and 7."""
    energy = energy_costs(filing.classes, filing.sales, prices, expansion)
    _put_energy(filing, "8", energy.cost, energy.system_cost)
    _put_energy(filing, "7", energy.price, energy.system_price)
    for period, mwh in filing.sales.pjm_monthly.items():
        dollars = mwh.mul(prices[period], axis=0).groupby(pd.Index(_RUN_OF)).sum()
        filing.out.put_table("8", dollars, f"{{}}.{period}")
    return energy


def _billing_period_prices(filing: Filing, energy: Energy) -> ByElement:
    """Table 9: MWh that change period are valued at the mean of the two PJM prices."""
    sales, keys = filing.sales, filing.classes.time_of_day
    mean = (energy.price["on_peak"] + energy.price["off_peak"])[keys] / 2
    prices = {"all": energy.price["all"]}
    for period in PERIODS:
        moved = sales.billing[period] - sales.pjm[period][keys]
        filing.out.put_table("9", moved, f"{{}}.{period}.moved")
        dollars = energy.cost[period][keys] * 1000 + moved * mean
        prices[period] = divided(dollars, sales.billing[period])
    _put_energy(filing, "9", prices | {"mean_price": mean}, energy.system_price)
    return prices | {"all": prices["all"].loc[SEASONS]}


def _put_energy(filing: Filing, table: str, values: ByElement, system: float) -> None:
    put_elements(filing.out, table, values | {"all": values["all"].loc[SEASONS]})
    filing.out.put_row(f"{table}/annual", values["all"].T["annual"])
    filing.out[f"{table}/system"] = system


def _obligations(filing: Filing) -> Obligations:
    """Table 10. Capacity is priced at its mean over the years that the auction supplies."""
    inputs, out, first = filing.inputs, filing.out, filing.settings["year"]
    term = [str(year) for year in range(first, first + filing.settings["auctions"])]
    # A later year is priced at the proxy on which this year's auction is bid.
    for year in delivery_years(filing.settings)[1:]:
        if str(first) in year.true_ups:
            proxy = inputs[f"{year.true_up_table}/2/{first}"]
            filing.follow(f"10/capacity_price/{year.auctions[-1]}", proxy)
    rows = [f"capacity.{season}" for season in SEASONS]
    price = read_table(inputs, "10", rows, ["true_up"])
    price["base"] = rounded(float(read_row(inputs, "10/capacity_price", term).mean()), 2)
    price["total"] = price["base"] + price["true_up"]
    out.put_table("10", price)
    capacity_price = price["total"].set_axis(SEASONS)
    return obligations_table(
        inputs, filing.classes, "10", capacity_price, inputs["10/trans_cost"], out
    )
