"""From categorized costs to rates. Every frame has a row for each class."""

from __future__ import annotations

import pandas as pd

from workbook_builder.reference.frames import divided, rounded

# A table's steps by name. Each step has a column for each part that it applies to.
Steps = dict[str, pd.DataFrame]

RECOVERED_BY = {"shared": "as_used", "local": "contract_demand", "customer": "customer_charge"}
CATEGORIES = (*RECOVERED_BY, "general")
STANDBY_CHARGES = ("peak", "super_peak", "contract_demand", "customer_charge")


def spread_general(costs: pd.DataFrame) -> Steps:
    direct = costs[list(RECOVERED_BY)]
    percent = _over(direct, direct.sum(axis=1))
    general_allocated = percent.mul(costs["general"], axis=0)
    return {
        "cost": _with_total(direct),
        "percent": percent,
        "general_allocated": _with_total(general_allocated),
        "allocated_total": _with_total(direct + general_allocated),
    }


def allocate_revenue(spread: Steps, rrq: pd.Series[float]) -> Steps:
    costs = spread["allocated_total"][list(RECOVERED_BY)].rename(columns=RECOVERED_BY)
    share = _over(costs, costs.sum(axis=1))
    return {
        "allocated_total": _with_total(costs),
        "share": _with_total(share),
        "allocated_rrq": _with_total(share.mul(rrq, axis=0)),
    }


def move_gap(allocated_rrq: pd.DataFrame, charge_revenue: pd.Series[float]) -> Steps:
    """What the customer charge misses goes to Local; an overage beyond Local comes off Shared."""
    local = allocated_rrq["contract_demand"]
    gap = allocated_rrq["customer_charge"] - charge_revenue
    to_local = gap.clip(lower=-local)
    moved = pd.DataFrame(
        {"as_used": gap - to_local, "contract_demand": to_local, "customer_charge": -gap}
    )
    # Shares of a gap that is under half a cent would be noise.
    visible_gap = gap.where(rounded(gap, 2) != 0, 0.0)
    return {
        "revenue": charge_revenue.to_frame("customer_charge"),
        "under_over": gap.to_frame("customer_charge"),
        "reallocated": moved,
        "percent_allocation": _over(moved, visible_gap),
        "local_to_gap_ratio": divided(local, visible_gap).to_frame("total"),
        "final_rrq": _with_total(allocated_rrq[moved.columns] + moved),
    }


def standby_rates(
    final_rrq: pd.DataFrame, determinants: pd.DataFrame, super_peak_ratio: pd.Series[float]
) -> Steps:
    weighted = pd.DataFrame(
        {"peak": determinants["peak"], "super_peak": super_peak_ratio * determinants["super_peak"]}
    )
    as_used = weighted.sum(axis=1)
    peak_rate = divided(final_rrq["as_used"], as_used)
    fixed = ["contract_demand", "customer_charge"]
    return {
        "weighted_determinant": weighted.assign(as_used=as_used),
        "allocated_revenue": weighted.mul(peak_rate, axis=0).join(final_rrq[["as_used", *fixed]]),
        "rate": divided(final_rrq[fixed], determinants[fixed]).assign(
            peak=peak_rate, super_peak=super_peak_ratio * peak_rate
        ),
    }


def recovered(rates: pd.DataFrame, determinants: pd.DataFrame) -> pd.DataFrame:
    """What each standby rate collects in a year, on its unweighted determinant."""
    return _with_total(rates * determinants)


def buyback_rate(
    final_rrq: pd.DataFrame, determinants: pd.DataFrame, excluded_revenue: pd.Series[float]
) -> Steps:
    local, kw_months = final_rrq["contract_demand"], determinants["contract_demand"]
    revenue = local - excluded_revenue
    rate = divided(revenue, kw_months)
    return {
        "allocated_revenue": local.to_frame("contract_demand"),
        "buyback_discount": divided(excluded_revenue, kw_months).to_frame("contract_demand"),
        "buyback_revenue": revenue.to_frame("contract_demand"),
        "buyback_rate": rate.to_frame("contract_demand"),
        "rate": rate.clip(lower=0).to_frame("buyback_contract_demand"),
    }


def _over(parts: pd.DataFrame, divisor: pd.Series[float]) -> pd.DataFrame:
    return pd.DataFrame({part: divided(parts[part], divisor) for part in parts.columns})


def _with_total(parts: pd.DataFrame) -> pd.DataFrame:
    return parts.assign(total=parts.sum(axis=1))
