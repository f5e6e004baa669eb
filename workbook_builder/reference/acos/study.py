"""A whole ACOS study, from FERC lines to each class's rates and bills."""

from collections.abc import Iterable

import pandas as pd

from workbook_builder.reference.acos.bills import Tariffs, bill_tables
from workbook_builder.reference.acos.costs import categorized_costs
from workbook_builder.reference.acos.exemption import exemption_table
from workbook_builder.reference.acos.rates import (
    STANDBY_CHARGES,
    Steps,
    allocate_revenue,
    buyback_rate,
    move_gap,
    recovered,
    spread_general,
    standby_rates,
)
from workbook_builder.reference.frames import (
    Inputs,
    Results,
    Settings,
    divided,
    read_row,
    read_table,
)

_BILLING = ("gross_rrq", "reactive", "super_peak_ratio", "current_charge", "answer.held")


def calculate(inputs: Inputs, settings: Settings) -> dict[str, float]:
    out = Results()
    classes = [rate_class["key"] for rate_class in settings["classes"]]
    proposed = _costs_to_rates(inputs, categorized_costs(inputs, classes, out), out)
    filed = _by_charge(inputs, "comparison/filed.{}", proposed.columns, classes)
    out.put_table("summary", proposed)
    out.put_table("comparison", proposed.T, "proposed.{}")
    out.put_table("comparison", (proposed - filed).T, "difference.{}")
    bills = bill_tables(inputs, Tariffs(filed, proposed), out)
    exemption_table(inputs, classes, bills["stand_alone"], out)
    return out


def _costs_to_rates(inputs: Inputs, costs: pd.DataFrame, out: Results) -> pd.DataFrame:
    classes = costs.index.tolist()
    billing = read_table(inputs, "billing", _BILLING, classes).T
    determinants = _by_charge(inputs, "billing/{}.determinant", STANDBY_CHARGES, classes)
    rrq = billing["gross_rrq"] - billing["reactive"]

    spread = spread_general(costs)
    revenue = allocate_revenue(spread, rrq)
    at_current_charge = billing["current_charge"] * determinants["customer_charge"]
    at_cost = revenue["allocated_rrq"]["customer_charge"]
    held = billing["answer.held"] == 1
    revenue |= move_gap(revenue["allocated_rrq"], at_current_charge.where(held, at_cost))
    standby = standby_rates(revenue["final_rrq"], determinants, billing["super_peak_ratio"])
    # General is in the divisor alone, so the General cost spread to Local is never excluded.
    excluded_share = divided(costs["excluded"], costs["entered"])
    excluded_revenue = excluded_share * rrq
    buyback = buyback_rate(revenue["final_rrq"], determinants, excluded_revenue)

    out.put_row("billing/rrq", rrq)
    out.put_row("general/to_be_allocated", costs["general"])
    collected = recovered(standby["rate"], determinants)
    out.put_row("standby/recovered", collected.pop("total"))
    out.put_table("standby", collected.T, "{}.recovered")
    out.put_row("buyback/excluded_cost", costs["excluded"])
    out.put_row("buyback/excluded_share", excluded_share)
    out.put_row("buyback/excluded_revenue", excluded_revenue)
    _put_steps("general", spread, out)
    del revenue["local_to_gap_ratio"]  # only the whitepaper's examples show it
    _put_steps("revenue", revenue, out)
    _put_steps("standby", standby, out)
    _put_steps("buyback", buyback, out)
    return standby["rate"].join(buyback["rate"])


def _by_charge(
    inputs: Inputs, row: str, charges: Iterable[str], classes: list[str]
) -> pd.DataFrame:
    """`row` is a pattern for "table/row"."""
    return pd.DataFrame({c: read_row(inputs, row.format(c), classes) for c in charges})


def _put_steps(table: str, steps: Steps, out: Results) -> None:
    for step, parts in steps.items():
        out.put_table(table, parts.T, f"{{}}.{step}")
