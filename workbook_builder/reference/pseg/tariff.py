"""Attachment 1: the tariff sheets, before and with sales tax."""

from __future__ import annotations

import pandas as pd

from workbook_builder.reference.bgs import (
    PERIODS,
    SEASONS,
    ByElement,
    put_lines,
    tariff_lines,
    with_tax,
)
from workbook_builder.reference.frames import divided, rounded
from workbook_builder.reference.pseg.filing import Filing
from workbook_builder.reference.pseg.market import Market

_KWH_PLACES = 6
_KW_PLACES = 4


def tariff_sheets(
    filing: Filing, market: Market, rates: ByElement, capacity_charge: pd.Series[float]
) -> None:
    tax = filing.inputs["tariff/sut_rate"]
    _supply_charges(filing, rates, capacity_charge, tax)
    _entered_charges(filing, tax)
    _ciep_energy(filing, market, tax)
    _transmission_per_kwh(filing, market, tax)
    _pjm_charge_of_demand_schedules(filing, tax)
    _transmission_per_kw(filing, tax)


def _supply_charges(
    filing: Filing, rates: ByElement, capacity_charge: pd.Series[float], tax: float
) -> None:
    """Sheets 75, 76 and 79."""
    out, cents = filing.out, tariff_lines(rates)
    rows = [f"{key}.capacity" for key in filing.classes.demand]
    capacity = pd.DataFrame({s: capacity_charge[s] for s in SEASONS}, rows, dtype=float)
    for charges, places in ((cents / 100, _KWH_PLACES), (capacity, _KW_PLACES)):
        out.put_table("tariff", charges.add_suffix(".ex_sut"))
        out.put_table("tariff", rounded(charges * (1 + tax), places).add_suffix(".with_sut"))
    for charges in (cents, capacity):
        out.put_table("summary", charges.add_suffix(".ex_sut"))


def _entered_charges(filing: Filing, tax: float) -> None:
    """Charges that are inputs, and need only the tax."""
    inputs, out = filing.inputs, filing.out
    out["tariff/ciep_standby.with_sut"] = with_tax(inputs, "tariff/ciep_standby", tax, _KWH_PLACES)
    places = {f"tariff/ciep_capacity/{season}.": _KW_PLACES for season in SEASONS}
    for schedule in filing.settings["unpriced_schedules"]:
        places |= {f"tariff/{schedule['key']}/{season}.": _KWH_PLACES for season in SEASONS}
        if not schedule["demand"]:
            places[f"transmission/{schedule['key']}/"] = _KWH_PLACES
    for stem, digits in places.items():
        out[f"{stem}with_sut"] = with_tax(inputs, f"{stem}ex_sut", tax, digits)


def _ciep_energy(filing: Filing, market: Market, tax: float) -> None:
    """Sheet 82, for one hour. Nothing is rounded."""
    inputs, charge = filing.inputs, 0.0
    if "tariff/ciep_lmp" in inputs:
        at_nodes = inputs["tariff/ciep_lmp"] / 1000 + inputs["tariff/ciep_ancillary"]
        charge = at_nodes * market.node_expansion
    filing.out["tariff/ciep_energy"] = charge
    filing.out["tariff/ciep_energy.with_sut"] = charge * (1 + tax)


def _transmission_per_kwh(filing: Filing, market: Market, tax: float) -> None:
    """Sheet 76. A line with no existing charge has no new one."""
    inputs = filing.inputs
    on_peak_only = inputs["transmission/on_peak_only"] == 1
    dollars = inputs.get("transmission/rate_change", 0.0) * market.obligations.transmission
    dollars = dollars[filing.classes.non_demand]
    spread = divided(dollars, filing.sales.mwh.sum()[dollars.index] * 1000)
    peak_kwh = filing.sales.billing["on_peak"].filter(filing.classes.non_demand).sum() * 1000
    in_peak = divided(dollars[peak_kwh.index], peak_kwh)
    for column, values in {
        "added_cost": dollars,
        "spread": spread,
        "spread.on_peak": in_peak,
    }.items():
        put_lines(filing.out, f"transmission/{{}}/{column}", values)
    per_kwh = rounded(in_peak.combine_first(spread) if on_peak_only else spread, _KWH_PLACES)

    changes = {}
    for key in filing.classes.non_demand:
        if key in filing.classes.time_of_day:
            changes[f"{key}.on_peak"] = per_kwh[key]
            changes[f"{key}.off_peak"] = 0.0 if on_peak_only else per_kwh[key]
        else:
            changes[f"{key}.all"] = per_kwh[key]
    change = pd.Series(changes, dtype=float)
    existing = pd.Series(
        {r: inputs.get(f"transmission/{r}/existing") for r in changes}, dtype=float
    )
    charge = (existing + change + inputs.get("transmission/kwh_charge", 0.0)).fillna(0.0)
    taxed = rounded(charge * (1 + tax), _KWH_PLACES)
    sheet = pd.DataFrame({"change": change, "ex_sut": charge, "with_sut": taxed})
    filing.out.put_table("transmission", sheet)


def _pjm_charge_of_demand_schedules(filing: Filing, tax: float) -> None:
    """A charge that PJM levies by the kWh goes on every schedule's kWh."""
    classes, charge = filing.classes, filing.inputs.get("transmission/kwh_charge", 0.0)
    rows = [entry["key"] for entry in filing.settings["unpriced_schedules"] if entry["demand"]]
    for key in classes.demand:
        rows += [f"{key}.{e}" for e in (PERIODS if key in classes.time_of_day else ["all"])]
    for row in rows:
        filing.out[f"transmission/{row}/ex_sut"] = charge
        filing.out[f"transmission/{row}/with_sut"] = rounded(charge * (1 + tax), _KWH_PLACES)


def _transmission_per_kw(filing: Filing, tax: float) -> None:
    """Sheets 79 and 83."""
    inputs, charge = filing.inputs, 0.0
    listed = (entry["key"] for entry in filing.settings["transmission_charges"])
    monthly = sum(inputs.get(f"transmission/monthly.{key}", 0.0) for key in listed)
    filing.out["transmission/monthly_total"] = monthly
    if "transmission/network_rate" in inputs:
        charge = rounded((inputs["transmission/network_rate"] / 12 + monthly) / 1000, _KW_PLACES)
    filing.out["transmission/per_kw"] = charge
    filing.out["transmission/per_kw.with_sut"] = rounded(charge * (1 + tax), _KW_PLACES)
