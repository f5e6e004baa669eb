"""The demand classes' charges for each kW, and what they bring in."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from workbook_builder.reference.bgs import SEASONS, ByElement, Obligations, outer, put_elements
from workbook_builder.reference.frames import divided, read_row, read_table, rounded
from workbook_builder.reference.reco.filing import Filing


@dataclass(frozen=True)
class Demand:
    """`charges` ($/kW-month) and `shares` of the kW are by demand block; revenue is in dollars."""

    charges: ByElement
    shares: dict[str, pd.Series[float]]
    billed_kw: pd.DataFrame
    transmission_rate: float
    transmission_revenue: pd.DataFrame

    def average(self, charges: ByElement) -> pd.DataFrame:
        by_block = [charges[block] * share for block, share in self.shares.items()]
        return sum(by_block[1:], by_block[0])

    def revenue(self, charges: ByElement) -> pd.DataFrame:
        return self.average(charges) * self.billed_kw


def demand_lines(filing: Filing, obligations: Obligations) -> Demand:
    """Table 12's obligations of the demand classes."""
    out, keys = filing.out, filing.classes.demand
    kw = _seasonal_input(filing, "billed_kw")
    if filing.settings["demand_blocks"]:
        shares = _block_shares(filing)
        charges = {block: _seasonal_input(filing, block) for block in shares}
    else:
        shares = {"demand": pd.Series(1.0, keys)}
        charge = divided(obligations.capacity_cost[keys], kw)
        charges = {"demand": rounded(charge, filing.settings["demand_charge_places"])}

    rate = obligations.transmission_price / 12 / 1000
    if filing.settings["round_transmission_rate"]:
        rate = rounded(rate, 2)
    transmission = outer(obligations.months, rate * obligations.transmission[keys] * 1000)
    demand = Demand(charges, shares, kw, rate, transmission)
    revenues = {"demand_revenue": demand.revenue(charges), "trans_revenue": transmission}
    put_elements(out, "12", revenues)
    for table in ("12", "13"):
        out.put_row(f"{table}/trans_per_kw", pd.Series(rate, keys))
    return demand


def _block_shares(filing: Filing) -> dict[str, pd.Series[float]]:
    *first_blocks, last = (block["key"] for block in filing.settings["demand_blocks"])
    keys = filing.classes.demand
    shares = {block: read_row(filing.inputs, f"12/{block}_share", keys) for block in first_blocks}
    shares[last] = 1 - sum(shares.values(), pd.Series(0.0, keys))
    filing.out.put_row(f"12/{last}_share", shares[last])
    return {f"demand.{block}": share for block, share in shares.items()}


def _seasonal_input(filing: Filing, name: str) -> pd.DataFrame:
    rows = [f"{season}.{name}" for season in SEASONS]
    return read_table(filing.inputs, "12", rows, filing.classes.demand).set_axis(SEASONS)
