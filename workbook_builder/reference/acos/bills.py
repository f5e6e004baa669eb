"""Monthly bills at filed and proposed rates. Every frame has a row for each class."""

from __future__ import annotations

from typing import NamedTuple

import pandas as pd

from workbook_builder.reference.frames import Inputs, Results, divided, read_row

# A customer's billed quantities, or the items of its bills, by name.
Items = dict[str, "pd.Series[float]"]

_CONTRACT, _EXPORT = "contract_demand", "buyback_contract_demand"
_DEMAND = (_CONTRACT, "peak", "super_peak")
_SERVICES = {"standby": _DEMAND, "buyback": (_EXPORT,), "combined": (*_DEMAND, _EXPORT)}
_SCENARIOS = {
    "offsets_super_peak": (_CONTRACT, "peak"),
    "offsets_peak": (_CONTRACT,),
    "oversized": (_CONTRACT, _EXPORT),
    "stand_alone": (_CONTRACT, _EXPORT),
    "peaky": _DEMAND,
    "inverted": _DEMAND,
}
_SENSITIVITIES = {"sensitivity-contract": _CONTRACT, "sensitivity-peak": "peak"}


class Tariffs(NamedTuple):
    filed: pd.DataFrame
    proposed: pd.DataFrame


def bill_tables(inputs: Inputs, tariffs: Tariffs, out: Results) -> dict[str, Items]:
    """Each customer's bills on its profile as stated."""
    classes = tariffs.filed.index.tolist()
    profiles = {
        customer: {q: read_row(inputs, f"profiles/{customer}.{q}", classes) for q in quantities}
        for customer, quantities in (_SERVICES | _SCENARIOS).items()
    }
    bills = {customer: _bills(profile, tariffs) for customer, profile in profiles.items()}
    for customer, items in bills.items():
        _put_items(f"bills/{customer}", items, out)
        out.put_row(f"impacts/{customer}", items["impact"])
    filed = pd.DataFrame({customer: items["filed.bill"] for customer, items in bills.items()})
    out.put_row("bills/lowest_filed", filed.min(axis="columns"))
    for scenario in _SCENARIOS:
        out.put_column("summary", scenario, bills[scenario]["impact"])
        _sensitivities(inputs, scenario, profiles[scenario], bills[scenario], tariffs, out)
    return bills


def change(new: pd.Series[float], old: pd.Series[float]) -> pd.Series[float]:
    return (divided(new, old) - 1).where(old != 0, 0.0)


def _bills(profile: Items, tariffs: Tariffs) -> Items:
    items: Items = {}
    export = profile.get(_EXPORT)
    if export is not None and _CONTRACT in profile:
        export = items["excess_kw"] = (export - profile[_CONTRACT]).clip(lower=0)
    for side, rates in tariffs._asdict().items():
        charges: Items = {}
        if _CONTRACT in profile:
            parts = {f"{side}.{q}": rates[q] * profile[q] for q in _DEMAND if q in profile}
            charges[f"{side}.standby"] = pd.DataFrame(parts).sum(axis="columns")
            if len(parts) > 1:
                items |= parts
        if export is not None:
            charges[f"{side}.buyback"] = rates[_EXPORT] * export
        items |= charges
        items[f"{side}.bill"] = sum(charges.values(), rates["customer_charge"])
    items["impact"] = change(items["proposed.bill"], items["filed.bill"])
    return items


def _sensitivities(
    inputs: Inputs,
    scenario: str,
    profile: Items,
    stated: Items,
    tariffs: Tariffs,
    out: Results,
) -> None:
    for table, quantity in _SENSITIVITIES.items():
        if quantity not in profile:
            continue
        changed = {quantity: profile[quantity] * (1 + inputs[f"{table}/step"])}
        items = _bills(profile | changed, tariffs)
        items["response"] = change(items["proposed.bill"], stated["proposed.bill"])
        _put_items(f"{table}/{scenario}", changed | items, out)
        out.put_row(f"impacts/{scenario}.{quantity}", items["impact"])


def _put_items(customer_row: str, items: Items, out: Results) -> None:
    for item, values in items.items():
        out.put_row(f"{customer_row}.{item}", values)
