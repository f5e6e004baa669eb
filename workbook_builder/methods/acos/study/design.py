"""Each class's rates from its costs, and their comparison with the filed rates."""

from workbook_builder.methods.acos import rates
from workbook_builder.methods.acos.charges import (
    BUYBACK,
    CHARGES,
    DETERMINANT_UNITS,
    PER_BILL,
    RATE_UNITS,
    REVENUE,
    SPREAD_OVER,
    SUPER_PEAK_RATIO,
)
from workbook_builder.methods.acos.comparison import differences, entered_side
from workbook_builder.methods.acos.layout import Parts, SideBySide
from workbook_builder.methods.acos.proofs import Proofs
from workbook_builder.methods.acos.study.costs import ENTERED, EXCLUDED
from workbook_builder.model.book import Book
from workbook_builder.model.nodes import TOTAL
from workbook_builder.model.tables import Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, SHARE, YES_NO

_PART = "Rates"
_RATES = {key: (CHARGES[key], unit) for key, unit in RATE_UNITS.items()}


def proposed_rates(book: Book, classes: dict[str, str], costs: Parts) -> Parts:
    def table(key: str, title: str) -> Table:
        return book.table(key, title, name=key.capitalize(), part=_PART)

    def layout(within: Table, title: str = "") -> SideBySide:
        return SideBySide(within.across(classes, title), SPREAD_OVER | CHARGES)

    billing = _billing(table("billing", "Revenue and billing determinants"), classes)

    out = layout(table("general", "Allocate General"))
    base = out.step(
        "cost", "Cost", {key: costs[key] for key in SPREAD_OVER}, DOLLARS, totalled=True
    )
    general = out.block.line("to_be_allocated", "General cost", costs["general"], DOLLARS)
    allocated = rates.spread_general(out, base, general)

    revenue = table("revenue", "Allocate the revenue requirement (RRQ)")
    revenue.remarks.append(
        "What the customer charge fails to collect goes to contract demand. An overage comes off "
        "contract demand until none is left, and then off as-used demand."
    )
    allocation = rates.allocate_revenue(layout(revenue, "By cost share"), allocated, billing)
    final = rates.move_gap(layout(revenue, "The customer charge's gap"), allocation)

    standby_table = table("standby", "Standby rates")
    standby_table.remarks.append("No rate is rounded; bills use every digit.")
    standby = rates.standby_rates(layout(standby_table), final, billing)

    out = layout(table("buyback", "Buyback rate"))
    excluded = _excluded_revenue(out, costs[EXCLUDED], allocated[TOTAL], billing.requirement)
    buyback = rates.buyback_rate(out, final, excluded, billing)

    for key, name in classes.items():
        proofs = Proofs(book.checks, key, name)
        proofs.spread(base, allocated, costs[ENTERED])
        proofs.recovery(standby, billing)
        book.checks.caution(
            f"excluded.{key}",
            f"{name}: the cost excluded from buyback is not a credit",
            costs[EXCLUDED][key] >= 0,
            "Excluding a credit puts the buyback rate above the contract demand rate.",
        )
    return {**standby, BUYBACK: buyback}


def compare_rates(book: Book, classes: dict[str, str], final: Parts) -> tuple[Parts, Parts]:
    """Returns the filed rates and the proposed ones."""
    title = "Filed rates against proposed rates"
    table = book.table("comparison", title, name="Comparison", part=_PART, group="Filed rates")
    block = table.across(classes, file="filed-rates")
    filed = entered_side(block, "filed", _RATES, "the utility's filing")
    proposed = {
        key: block.line(f"proposed.{key}", f"Proposed: {label}", final[key], unit)
        for key, (label, unit) in _RATES.items()
    }
    differences(block, _RATES, filed, proposed)
    return filed, proposed


def _billing(table: Table, classes: dict[str, str]) -> rates.Billing:
    block = table.across(classes, file="billing")
    gross = block.input("gross_rrq", "Revenue requirement", REVENUE, "the rate plan, for a year")
    reactive = block.input("reactive", "Reactive demand revenue", REVENUE, "at existing rates")
    net = block.line("rrq", "Net RRQ", gross - reactive, DOLLARS)
    determinants = {
        key: block.input(f"{key}.determinant", f"{CHARGES[key]} units", unit, "a year's billing")
        for key, unit in DETERMINANT_UNITS.items()
    }
    multiple = block.input(
        "super_peak_ratio", "Super-peak to peak ratio", SUPER_PEAK_RATIO, "that of existing rates"
    )
    charge = block.input("current_charge", "Current customer charge", PER_BILL, "the tariff")
    source = "Yes keeps the current charge; No sets it from Customer cost"
    held = block.input("answer.held", "Q8 Customer charge held", YES_NO, source)
    return rates.Billing(net, determinants, multiple, charge, held)


def _excluded_revenue(out: SideBySide, cost: Term, all_cost: Term, requirement: Term) -> Term:
    block = out.block
    block.table.remarks += [
        "The whitepaper does not show how excluded cost becomes revenue. Here it takes the same "
        "share of net RRQ as it has of all cost, so General cost spread to Local is not excluded.",
        "Nor does it say that the rate stops at zero. Here it does, so that no customer is paid "
        "for contract demand.",
    ]
    excluded = block.line("excluded_cost", "Cost to exclude", cost, DOLLARS)
    share = block.line("excluded_share", "Its share of all cost", excluded / all_cost, SHARE)
    return block.line("excluded_revenue", "Revenue to exclude", share * requirement, DOLLARS)
