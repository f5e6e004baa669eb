"""Each class's rates from its costs, and their comparison with the filed rates."""

from typing import NamedTuple

from workbook_builder import Axis, Block, Book, Term, Unit
from workbook_builder.methods.acos.charges import (
    BILLED,
    BRIEF,
    BUYBACK,
    CHARGE,
    CONTRACT,
    CUSTOMER_CHARGE,
    DETERMINANT_UNITS,
    KW_DAYS,
    PEAK,
    PER_BILL,
    PERCENT,
    RATE_UNITS,
    RECOVERING,
    REVENUE,
    SPREAD_OVER,
    SUPER_PEAK,
    SUPER_PEAK_RATIO,
    ByCharge,
    stacked,
)
from workbook_builder.methods.acos.rates import FLOOR_RULE, GAP_RULE, Proofs, over_gap, reallocated
from workbook_builder.methods.acos.study.bills import FILED, PROPOSED, SIDE
from workbook_builder.methods.acos.study.costs import ENTERED, EXCLUDED, GENERAL
from workbook_builder.model.functions import largest, total, when
from workbook_builder.model.units import DOLLARS, PER_KW_MONTH, SHARE, YES_NO

_RECOVERING, _PERIOD = RECOVERING | BRIEF.only(RECOVERING), BRIEF.only([PEAK, SUPER_PEAK])
_BILLED = {PEAK: "Peak kW-days", SUPER_PEAK: "Super-peak kW-days"}
_BILLED |= {CONTRACT: "kW-months", CUSTOMER_CHARGE: "Bills"}
_AS_USED, _CONTRACT, _CUSTOMER = _RECOVERING.each()


class _Billing(NamedTuple):
    """`held` is the condition that the Customer Charge is kept as it is."""

    requirement: Term
    determinants: ByCharge
    super_peak_ratio: Term
    current_charge: Term
    held: Term


class _Steps(NamedTuple):
    """What the whitepaper prints as columns, as groups of rows: here classes take the columns."""

    block: Block
    rows: Axis

    def __call__(self, key: str, name: str, value: Term, unit: Unit = DOLLARS) -> Term:
        row, label = "{" + self.rows.name + "}", "{" + self.rows.name.title() + "}"
        self.block.subheading(name)
        by_row = self.block.by(self.rows)
        return by_row.line(f"{row}.{key}", label, value, unit, short=f"{name} [{label}]")

    def totalled(self, key: str, name: str, value: Term, unit: Unit = DOLLARS) -> tuple[Term, Term]:
        lines = self(key, name, value, unit)
        added = total(lines, self.rows)
        added = self.block.line(f"total.{key}", "Total", added, unit, short=f"{name} [Total]")
        return lines, added


def proposed_rates(book: Book, classes: Axis, costs: Term) -> ByCharge:
    def sheet(key: str, title: str, file: str = "") -> Block:
        table = book.table(key, title, name=key.capitalize(), part="Rates")
        return table.across(classes, file=file)

    proofs = Proofs(book.checks, "{class}", "{Class}", [classes])
    billing = _billing(sheet("billing", "Revenue and billing determinants", "billing"))
    allocated, all_cost = _general(sheet("general", "Allocate General"), costs, proofs)
    t = sheet("revenue", "Allocate the revenue requirement (RRQ)")
    final, collected = _revenue(t, allocated, billing)
    standby, recovered = _standby(sheet("standby", "Standby rates"), final, billing, proofs)
    proofs.recovery(billing.requirement, when(billing.held, collected, 0), recovered)
    buyback = _buyback(sheet("buyback", "Buyback rate"), final, costs[EXCLUDED], all_cost, billing)
    book.checks.caution(
        "excluded.{class}",
        "{Class}: the cost excluded from buyback is not a credit",
        costs[EXCLUDED] >= 0,
        "Excluding a credit puts the buyback rate above the contract demand rate.",
        by=[classes],
    )
    return {**standby, BUYBACK: buyback}


def compare_rates(book: Book, classes: Axis, final: ByCharge) -> ByCharge:
    """Returns each rate by SIDE."""
    title = "Comparison of Filed versus Proposed Rates"
    table = book.table("comparison", title, name="Comparison", part="Rates", group="Filed rates")
    t, by_side = table.across(classes, file="filed-rates"), {}
    source = "the utility's filing"
    with t.grouped_by(SIDE):
        for charge, unit in RATE_UNITS.items():
            t.subheading("{Side}")
            key, short = "{side}." + charge, "{Side} " + BRIEF[charge]
            ours = final[charge].under(PROPOSED)
            by_side[charge] = t.by(SIDE).input(
                key, CHARGE[charge], unit, source, calculated=ours, short=short
            )
            t.subheading("Difference")
            change = by_side[charge][PROPOSED] - by_side[charge][FILED]
            t.line(f"difference.{charge}", CHARGE[charge], change, unit)
    return by_side


def _billing(t: Block) -> _Billing:
    gross = t.input("gross_rrq", "Revenue requirement", REVENUE, "the rate plan, for a year")
    reactive = t.input("reactive", "Reactive demand revenue", REVENUE, "at existing rates")
    net = t.line("rrq", "Net RRQ", gross - reactive, DOLLARS, short="RRQ")
    labels, source = _BILLED | {CONTRACT: "Contract kW-months"}, "a year's billing"
    determinants = {
        key: t.input(f"{key}.determinant", labels[key], unit, source, short=_BILLED[key])
        for key, unit in DETERMINANT_UNITS.items()
    }
    source = "that of existing rates"
    multiple = t.input("super_peak_ratio", "Super Peak to Peak Ratio", SUPER_PEAK_RATIO, source)
    charge = t.input("current_charge", "Current Customer Charge", PER_BILL, "the tariff")
    source = "Yes keeps the current charge; No sets it from Customer cost"
    held = t.input("answer.held", "Q8 Customer Charge held", YES_NO, source, short="Q8")
    return _Billing(net, determinants, multiple, charge, held.equals(1))


def _general(t: Block, costs: Term, proofs: Proofs) -> tuple[Term, Term]:
    step = _Steps(t, SPREAD_OVER)
    cost, base = step.totalled("cost", "Cost", costs)
    t.subheading("")
    general = t.line("to_be_allocated", "To Be Allocated", costs[GENERAL], DOLLARS)
    percent = step("percent", "Percent", cost / base, PERCENT)
    spread, _ = step.totalled("general_allocated", "General Allocated", percent * general)
    allocated, all_cost = step.totalled("allocated_total", "Allocated Total", cost + spread)
    proofs.spread([cost[one] for one in SPREAD_OVER.each()], base, all_cost, costs[ENTERED])
    return allocated.under(RECOVERING), all_cost


def _revenue(t: Block, allocated: Term, billing: _Billing) -> tuple[Term, Term]:
    """Returns each charge's final revenue, and what the Customer Charge collects."""
    t.table.remarks.append(GAP_RULE)
    step = _Steps(t, _RECOVERING)
    cost, all_cost = step.totalled("allocated_total", "Allocated Total", allocated)
    share, _ = step.totalled("share", "Share of RRQ", cost / all_cost, PERCENT)
    due, _ = step.totalled("allocated_rrq", "Allocated RRQ", share * billing.requirement)
    t.subheading("Customer Charge")
    current = billing.current_charge * billing.determinants[CUSTOMER_CHARGE]
    billed = when(billing.held, current, due[_CUSTOMER])
    held = t.line("customer_charge.revenue", "Collected", billed, DOLLARS, short="Collected")
    gap = due[_CUSTOMER] - held
    gap = t.line("customer_charge.under_over", "Gap: Under (Overage)", gap, DOLLARS, short="Gap")
    moved = step("reallocated", "Reallocated", reallocated(gap, due[_CONTRACT]))
    step("percent_allocation", "Percent Allocation", over_gap(moved, gap), PERCENT)
    final, _ = step.totalled("final_rrq", "Final Allocated RRQ", due + moved)
    return final, held


def _standby(t: Block, final: Term, billing: _Billing, proofs: Proofs) -> tuple[ByCharge, Term]:
    """Returns the rates, and the revenue that they recover."""
    t.table.remarks.append("BD is the billing determinant. No rate is rounded, even in bills.")
    billed, multiple = billing.determinants, billing.super_peak_ratio
    weights = stacked(_PERIOD, (billed[PEAK], multiple * billed[SUPER_PEAK]))
    weighted = _Steps(t, _PERIOD)("weighted_determinant", "Allocated BD", weights, KW_DAYS)
    both = total(weighted, _PERIOD)
    as_used = t.line("as_used.weighted_determinant", "Total", both, KW_DAYS, short="Total BDs")
    proofs.determinants(billed[CUSTOMER_CHARGE], billed[CONTRACT], as_used)
    revenue = _Steps(t, _RECOVERING)("allocated_revenue", "Allocated Revenue", final)
    by_period = revenue[_AS_USED] * weighted / as_used
    _Steps(t, _PERIOD)("allocated_revenue", "As-Used Revenue", by_period)

    def rate(charge: str, value: Term) -> Term:
        short = f"{BRIEF[charge]} rate"
        return t.line(f"{charge}.rate", CHARGE[charge], value, RATE_UNITS[charge], short=short)

    t.subheading("Rate")
    peak = rate(PEAK, revenue[_AS_USED] / as_used)
    standby = {
        PEAK: peak,
        SUPER_PEAK: rate(SUPER_PEAK, peak * multiple),
        CONTRACT: rate(CONTRACT, revenue[_CONTRACT] / billed[CONTRACT]),
        CUSTOMER_CHARGE: rate(CUSTOMER_CHARGE, revenue[_CUSTOMER] / billed[CUSTOMER_CHARGE]),
    }
    amounts = stacked(BILLED, (standby[charge] * billed[charge] for charge in BILLED))
    recovered = t.workings.by(BILLED).line("{charge}.recovered", "{Charge}", amounts, DOLLARS)
    return standby, t.workings.line("recovered", "Recovered", total(recovered, BILLED), DOLLARS)


def _buyback(t: Block, final: Term, cost: Term, all_cost: Term, billing: _Billing) -> Term:
    t.table.remarks += [
        "The whitepaper does not show how excluded cost becomes revenue. Here it takes the same "
        "share of net RRQ as it has of all cost, so General cost spread to Local is not excluded.",
        FLOOR_RULE,
    ]
    kw_months = billing.determinants[CONTRACT]
    cost = t.line("excluded_cost", "Cost to Exclude", cost, DOLLARS)
    share = t.line("excluded_share", "Share of all cost", cost / all_cost, SHARE)
    out = t.line("excluded_revenue", "Revenues to Exclude", share * billing.requirement, DOLLARS)
    t.line("contract_demand.buyback_discount", "Buyback Discount", out / kw_months, PER_KW_MONTH)
    due = final[_CONTRACT]
    due = t.line("contract_demand.allocated_revenue", "Allocated Revenue", due, DOLLARS)
    revenue = t.line("contract_demand.buyback_revenue", "Buyback revenue", due - out, DOLLARS)
    rate = t.line("contract_demand.buyback_rate", "Buyback Rate", revenue / kw_months, PER_KW_MONTH)
    return t.line("buyback_contract_demand.rate", CHARGE[BUYBACK], largest(rate, 0), PER_KW_MONTH)
