"""Attachment 2, Tables 12 and 13: what each class's MWh cost in all."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from workbook_builder.reference.bgs import (
    SEASONS,
    ByElement,
    Obligations,
    outer,
    per_mwh_table,
    put_elements,
    put_lines,
)
from workbook_builder.reference.frames import divided, read_row
from workbook_builder.reference.pseg.filing import Filing
from workbook_builder.reference.pseg.market import Market


@dataclass(frozen=True)
class PerKw:
    """The demand classes' charges in $/kW-month. `generation` is by season, and for the year."""

    generation: pd.Series[float]
    transmission: float

    def revenue(self, filing: Filing, obligations: Obligations) -> pd.DataFrame:
        """$1000 by season and demand class."""
        keys, months = filing.classes.demand, obligations.months
        generation = outer(self.generation[SEASONS] * months, obligations.generation[keys])
        return generation + outer(self.transmission * months, obligations.transmission[keys])

    def put(self, filing: Filing, table: str, *, annual: bool = True) -> None:
        keys = filing.classes.demand
        shown = self.generation if annual else self.generation[SEASONS]
        generation = pd.DataFrame(dict.fromkeys(keys, shown))
        filing.out.put_table(table, generation, "gen_cost.{}")
        filing.out.put_row(f"{table}/trans_cost", pd.Series(self.transmission, keys))


@dataclass(frozen=True)
class UnitCosts:
    """Table 13, in $/MWh except for `cost`, which is each season's $1000.

    `per_kwh` leaves out the demand classes' obligations, and everything else has them.
    """

    per_kwh: ByElement
    with_obligations: ByElement
    annual: pd.Series[float]
    per_kw: PerKw
    cost: pd.DataFrame
    average_at_nodes: float


def unit_cost_tables(filing: Filing, market: Market) -> UnitCosts:
    out, demand, annual_mwh = filing.out, filing.classes.demand, filing.sales.mwh.sum()
    per_kwh, per_kw = _costs_per_kwh(filing, market), _costs_per_kw(market.obligations)
    kwh_cost, obligation = market.revenue(per_kwh), per_kw.revenue(filing, market.obligations)
    cost = kwh_cost.add(obligation, fill_value=0.0)
    annual = divided(cost.sum() * 1000, annual_mwh)
    with_obligations = _with_obligations(filing, per_kwh, obligation * 1000)
    total = cost.sum().sum()
    average_at_nodes = divided(total * 1000, market.node_mwh.sum())

    out.put_row("13/adder", pd.Series(market.adder, filing.classes.keys))
    put_elements(out, "13", per_kwh)
    out.put_row("13/annual", divided(kwh_cost.sum() * 1000, annual_mwh))
    put_lines(out, "13/per_mw.{}", market.obligations.capacity_price * market.obligations.days)
    per_kw.put(filing, "13")
    out.put_table("13", obligation, "obligation.{}")
    put_elements(out, "13", of_demand_classes(filing, with_obligations), "{}.with_obl")
    out.put_row("13/annual.with_obl", annual[demand])
    out.put_table("13", kwh_cost, "kwh_cost.{}")
    out.put_row("13/cost.annual", cost.sum())
    out["13/grand_total"] = total
    out["13/average.customer"] = divided(total * 1000, annual_mwh.sum())
    out["13/average.node"] = average_at_nodes
    return UnitCosts(per_kwh, with_obligations, annual, per_kw, cost, average_at_nodes)


def of_demand_classes(filing: Filing, elements: ByElement) -> ByElement:
    return {element: table.filter(filing.classes.demand) for element, table in elements.items()}


def _obligations_per_mwh(filing: Filing, obligations: Obligations) -> pd.Series[float]:
    """Table 12. Returns the year's generation and transmission, 0 for a demand class."""
    mwh = filing.obligation_mwh()[filing.classes.non_demand]
    generation, transmission = per_mwh_table("12", obligations, mwh, filing.out)
    return (generation.T["annual"] + transmission).reindex(filing.classes.keys, fill_value=0.0)


def _costs_per_kwh(filing: Filing, market: Market) -> ByElement:
    classes = filing.classes
    obligations = _obligations_per_mwh(filing, market.obligations)
    costs = {element: price + market.adder for element, price in market.energy_price.items()}
    # A time-of-day class has an all-hours cost only if its obligations are charged by the kW.
    all_hours = [key for key in classes.keys if key in classes.all_hours + classes.demand]
    costs["all"] = (costs["all"] + obligations)[all_hours]
    costs["on_peak"] += obligations[classes.time_of_day]

    inversion = 10 * read_row(filing.inputs, "10/inversion", classes.blocks)
    summer = costs["all"].loc[["summer"], classes.blocks]
    costs["block_1"] = summer - inversion * market.block_2_share
    costs["block_2"] = costs["block_1"] + inversion
    return costs


def _costs_per_kw(obligations: Obligations) -> PerKw:
    per_mw = obligations.capacity_price * obligations.days
    generation = divided(per_mw, obligations.months) / 1000
    generation["annual"] = divided(per_mw.sum(), obligations.months.sum()) / 1000
    return PerKw(generation, obligations.transmission_price / 12 / 1000)


def _with_obligations(filing: Filing, per_kwh: ByElement, dollars: pd.DataFrame) -> ByElement:
    """The demand classes' obligations, spread over all hours or the peak and never off-peak."""
    costs = {"off_peak": per_kwh["off_peak"]}
    for element, mwh in (("all", filing.sales.mwh), ("on_peak", filing.sales.billing["on_peak"])):
        keys = dollars.columns.intersection(mwh.columns)
        costs[element] = per_kwh[element].add(divided(dollars[keys], mwh[keys]), fill_value=0.0)
    return costs
