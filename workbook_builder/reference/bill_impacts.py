"""Typical customers' monthly BGS supply bills with tax, at present and proposed rates."""

from __future__ import annotations

import pandas as pd

from workbook_builder.reference.bgs import BLOCKS, SEASONS, Classes, put_lines
from workbook_builder.reference.frames import Inputs, Results, Settings, divided, read_row, rounded


def impacts_table(
    inputs: Inputs, settings: Settings, out: Results, *, calendar: str, in_cents: bool
) -> None:
    """`out` already has the tariff. `calendar` is the table that counts each season's months."""
    months = read_row(inputs, f"{calendar}/months", SEASONS)
    customers = [
        {"key": customer["key"], "rate_class": rate_class["key"]}
        for rate_class in settings["classes"]
        for customer in rate_class["typical_customers"]
    ]
    for customer in customers:
        by_season = {s: _month(inputs, settings, out, customer, s, in_cents) for s in SEASONS}
        bills = pd.DataFrame(by_season).T
        put_lines(out, "impacts/{}.bills", months)
        entered = bills["present"].notna().astype(float)
        entered["total"] = entered.min()
        out.put_column("impacts", customer["rate_class"], entered.add_suffix(".entered"))
        bills.loc["total"] = bills.mul(months, axis=0).sum(skipna=False)
        bills["change"] = bills["proposed"] - bills["present"]
        bills["percent"] = divided(bills["change"], bills["present"])
        for line in bills.columns:
            amounts = bills[line].fillna(0.0).add_suffix(f".{line}")
            out.put_column("impacts", customer["key"], amounts)


def _month(
    inputs: Inputs,
    settings: Settings,
    out: Results,
    customer: dict[str, str],
    season: str,
    in_cents: bool,
) -> pd.Series[float]:
    """One month's two bills. The present one is NaN if any of its rates is blank."""
    key, rate_class, classes = customer["key"], customer["rate_class"], Classes(settings)
    kwh = _kwh(inputs, classes, key, rate_class, season)
    out.put_column(
        "impacts", key, kwh.drop("all", errors="ignore").rename(f"{season}.{{}}.kwh".format)
    )
    quantity = kwh / (100 if in_cents else 1)
    if rate_class in classes.demand:
        for charge in _kw_charges(settings):
            quantity[charge] = inputs[f"impacts/{season}.{charge}.kw/{key}"]

    rates = pd.DataFrame(index=quantity.index, columns=["present", "proposed"], dtype=float)
    for element in quantity.index:
        # The tariff shows a blocked class's one winter rate on each block's line.
        line = "block_1" if element == "all" and rate_class in classes.blocks else element
        proposed = out[f"tariff/{rate_class}.{line}/{season}.with_sut"]
        out[f"impacts/{season}.{element}.proposed_rate/{rate_class}"] = proposed
        present = inputs.get(f"impacts/{season}.{element}.present_rate/{rate_class}", float("nan"))
        rates.loc[element] = [present, proposed]
    dollars = rates.mul(quantity, axis=0)
    parts = dollars.groupby(lambda element: "energy" if element in kwh else "demand").sum()
    for part, amounts in parts.iterrows():
        put_lines(out, f"impacts/{season}.{{}}.{part}/{key}", amounts)
    return rounded(dollars.dropna(axis=1).sum(), 2).reindex(rates.columns)


def _kwh(
    inputs: Inputs, classes: Classes, key: str, rate_class: str, season: str
) -> pd.Series[float]:
    """The month's kWh, by the element that bills them."""
    kwh = inputs[f"impacts/{season}.kwh/{key}"]
    if rate_class in classes.time_of_day:
        peak = kwh * inputs[f"impacts/{season}.peak_share/{key}"]
        return pd.Series({"on_peak": peak, "off_peak": kwh - peak}, dtype=float)
    if rate_class in classes.blocks and season == "summer":
        first = min(kwh, inputs[f"impacts/block_limit/{key}"])
        return pd.Series([first, kwh - first], BLOCKS, dtype=float)
    return pd.Series({"all": kwh}, dtype=float)


def _kw_charges(settings: Settings) -> list[str]:
    """Rockland has demand charges, in blocks or not, and PSE&G a capacity charge."""
    if "demand_blocks" not in settings:
        return ["capacity"]
    return [f"demand.{block['key']}" for block in settings["demand_blocks"]] or ["demand"]
