"""The tables and worked examples of the ACOS whitepaper, Case 15-E-0751."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from workbook_builder.reference.acos.rates import (
    CATEGORIES,
    RECOVERED_BY,
    STANDBY_CHARGES,
    Steps,
    allocate_revenue,
    buyback_rate,
    move_gap,
    recovered,
    spread_general,
    standby_rates,
)
from workbook_builder.reference.acos.tree import (
    FUNCTION_ANSWERS,
    FUNCTIONS,
    LINE_ANSWERS,
    walk_tree,
)
from workbook_builder.reference.frames import Inputs, Results, Settings, read_row, read_table


class _Example(NamedTuple):
    """The table in which an appendix prints each step."""

    appendix: str
    costs: str
    spread: str
    revenue: str
    rates: str
    buyback: str


_EXAMPLES = (
    _Example("a", costs="a5", spread="a6", revenue="a7", rates="a7", buyback="a8"),
    _Example("c", costs="c1", spread="c2", revenue="c3", rates="c4", buyback="c6"),
)
# Figures that an appendix prints in a second place.
_PRINTED_AGAIN = {
    "a7/total/percent_allocation": "a7/total/local_to_gap_ratio",
    "a7/contract_demand/weighted_determinant": "a7/contract_demand/determinant",
    "a8/contract_demand/determinant": "a7/contract_demand/determinant",
    "c3/total/percent_allocation": "c3/total/local_to_gap_ratio",
    "c4/final_rrq/allocated_revenue": "c3/as_used/final_rrq",
    "c4/ratio/allocate_to_rate": "c4/super_peak_ratio",
    "c6/contract_demand/determinant": "c4/contract_demand/determinant",
    "c6/buyback_contract_demand/buyback_rate": "c6/buyback_contract_demand/rate",
}


def calculate(inputs: Inputs, settings: Settings) -> dict[str, float]:
    out = Results()
    classes = [
        f"{utility['key']}.{rate_class['key']}"
        for utility in settings["utilities"]
        for rate_class in utility["classes"]
    ]
    _differences(inputs, "2", STANDBY_CHARGES, classes, out)
    _differences(inputs, "b1", RECOVERED_BY, classes, out)
    for number, _ in enumerate(settings["lines"], start=1):
        _split_line(inputs, f"a{number}", out)
    _put_steps("fn13", spread_general(_one_class(inputs, "fn13", CATEGORIES, "cost")), out)
    _compare_allocations(inputs, out)
    rates = {example.appendix: _costs_to_rates(inputs, example, out) for example in _EXAMPLES}
    weights = dict.fromkeys(STANDBY_CHARGES, 1.0) | {"super_peak": inputs["c4/super_peak_ratio"]}
    out.put_column("c4", "allocate_to_rate", pd.Series(weights))
    out.put_column("c5", "rate", rates["c"][list(STANDBY_CHARGES)])
    known = {**inputs, **out}
    out.update({key: known[source] for key, source in _PRINTED_AGAIN.items()})
    out.put_table("summary", pd.DataFrame(rates))
    return out


def _differences(
    inputs: Inputs, table: str, rows: Iterable[str], classes: list[str], out: Results
) -> None:
    for row in rows:
        filed = read_row(inputs, f"{table}/filed.{row}", classes)
        proposed = read_row(inputs, f"{table}/proposed.{row}", classes)
        out.put_row(f"{table}/difference.{row}", proposed - filed)


def _split_line(inputs: Inputs, table: str, out: Results) -> None:
    """Tables A-1 to A-4: one FERC line through the tree, in each function."""
    line = read_table(inputs, table, [*FUNCTION_ANSWERS, "cost", "cp_to_ncp_ratio"], FUNCTIONS).T
    tree = walk_tree(line.assign(**{q: inputs[f"{table}/{q}"] for q in LINE_ANSWERS}))
    ratio = line["cp_to_ncp_ratio"].fillna(0.0)
    percent = pd.DataFrame(
        {
            "shared": tree["is_shared"] + tree["is_allocate"] * ratio,
            "local": tree["is_local"] + tree["is_allocate"] * (1 - ratio),
            "customer": tree["is_customer"],
            "general": tree["is_general"],
        }
    )
    amount = percent.mul(line["cost"], axis=0)
    out.put_table(table, tree.T)
    out.put_row(f"{table}/ratio_entered", 1 - tree["is_allocate"] * line["cp_to_ncp_ratio"].isna())
    out.put_table(table, percent.T, "percent.{}")
    out.put_table(table, amount.T, "amount.{}")
    out.put_row(f"{table}/exclude_from_buyback", amount["local"] * tree["excludable"])


def _compare_allocations(inputs: Inputs, out: Results) -> None:
    costs = read_table(inputs, "a5", CATEGORIES, ["proposed", "iou"])
    costs.loc["total"] = costs.sum()
    out["a5/total/iou"] = float(costs["iou"]["total"])
    out.put_column("a5", "difference", costs["proposed"] - costs["iou"])


def _costs_to_rates(inputs: Inputs, tables: _Example, out: Results) -> pd.Series[float]:
    def entered(key: str) -> pd.Series[float]:
        return pd.Series([inputs[key]], dtype=float)

    costs = _one_class(inputs, tables.costs, CATEGORIES, "proposed")
    determinants = _one_class(inputs, tables.rates, STANDBY_CHARGES, "determinant")
    current_charge = entered(f"{tables.rates}/customer_charge/current_rate")
    super_peak_ratio = entered(f"{tables.rates}/super_peak_ratio")
    excluded_revenue = entered(f"{tables.buyback}/contract_demand/excluded_revenue")

    spread = spread_general(costs)
    revenue = allocate_revenue(spread, entered(f"{tables.revenue}/total/rrq"))
    revenue |= move_gap(revenue["allocated_rrq"], current_charge * determinants["customer_charge"])
    standby = standby_rates(revenue["final_rrq"], determinants, super_peak_ratio)
    standby["recovered"] = recovered(standby["rate"], determinants)
    buyback = buyback_rate(revenue["final_rrq"], determinants, excluded_revenue)

    out[f"{tables.costs}/total/proposed"] = float(costs.to_numpy().sum())
    out[f"{tables.spread}/to_be_allocated/cost"] = costs["general"].item()
    _put_steps(tables.spread, spread, out)
    _put_steps(tables.revenue, revenue, out)
    _put_steps(tables.rates, standby, out)
    _put_steps(tables.buyback, buyback, out)
    return standby["rate"].join(buyback["rate"]).iloc[0]


def _one_class(inputs: Inputs, table: str, parts: Iterable[str], column: str) -> pd.DataFrame:
    """An example is a study of one class, so its frames have one row."""
    return read_table(inputs, table, parts, [column]).T.reset_index(drop=True)


def _put_steps(table: str, steps: Steps, out: Results) -> None:
    for step, parts in steps.items():
        out.put_column(table, step, parts.iloc[0])
