"""The worked examples: Tables A-5 to A-8, the steps of Appendix C, and footnote 13."""

from workbook_builder.methods.acos import rates
from workbook_builder.methods.acos.charges import (
    AS_USED,
    BUYBACK,
    CATEGORIES,
    CHARGES,
    CONTRACT,
    CUSTOMER_CHARGE,
    DETERMINANT_UNITS,
    PEAK,
    PER_BILL,
    PERCENT,
    RATE_UNITS,
    RECOVERS,
    REVENUE,
    SPREAD_OVER,
    SUPER_PEAK,
    SUPER_PEAK_RATIO,
)
from workbook_builder.methods.acos.layout import OneClass, Parts, parts_of
from workbook_builder.methods.acos.proofs import Proofs
from workbook_builder.model.book import Book
from workbook_builder.model.functions import total
from workbook_builder.model.nodes import TOTAL
from workbook_builder.model.tables import Block, Line, Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS

_COSTS, _BILLING = "Categorized costs", "Revenue and determinants"
_SUMS = "the sum of the class's FERC lines"
_NET = "RRQ is the class's revenue requirement, net of reactive demand revenue."
_UNITS = "The whitepaper prints no units; those shown are inferred. No step is rounded."


def appendix_a(book: Book, rate_class: str) -> Parts:
    """Returns the final rates."""

    def table(number: int, title: str) -> Table:
        title, name = f"{title} ({rate_class})", f"Table A-{number}"
        return book.table(f"a{number}", title, name=name, part="Appendix A", group=_BILLING)

    proofs = Proofs(book.checks, "a", "Tables A-5 to A-8")
    summed = table(5, "Costs by category").down(CATEGORIES, file="table-a5")
    cost = _summed_costs(summed)
    utility = summed.input("iou", "Utility's allocation", REVENUE, "its own filing", group=_COSTS)
    summed.line("difference", "Difference", cost.and_total - utility.totalled().and_total, DOLLARS)

    allocated = _spread(table(6, "Allocate General"), cost, proofs)
    rates_table = table(7, "Calculate rates")
    buyback_table = table(8, "Calculate the buyback discount")
    return _rates(allocated, rates_table, rates_table, buyback_table, proofs)


def appendix_c(book: Book) -> Parts:
    """Returns the final rates."""

    def step(number: int, title: str) -> Table:
        name = f"Step {number}"
        return book.table(
            f"c{number}", f"{name}: {title}", name=name, part="Appendix C", group=_BILLING
        )

    proofs = Proofs(book.checks, "c", "Appendix C")
    cost = _summed_costs(step(1, "Costs by category").down(CATEGORIES, file="step-1"))
    allocated = _spread(step(2, "Allocate General"), cost, proofs)
    revenue_table, rates_table = step(3, "Allocate revenue"), step(4, "Calculate rates")
    review = step(5, "Review rates").down(_charges(*DETERMINANT_UNITS))
    final = _rates(allocated, revenue_table, rates_table, step(6, "Buyback rate"), proofs)
    review.line("rate", "Rate", {charge: final[charge] for charge in review.members}, RATE_UNITS)
    return final


def footnote_13(book: Book) -> None:
    table = book.table("fn13", "Footnote 13: spreading General cost", name="Footnote 13")
    block = table.down(SPREAD_OVER | {TOTAL: "Total", "general": "General"}, file="footnote-13")
    cost = block.input("cost", "Cost", REVENUE, "the footnote", group=_COSTS)
    proofs = Proofs(book.checks, "fn13", table.name)
    _spread_in(block, cost, "general", proofs)


def _summed_costs(block: Block) -> Line:
    block.table.remarks.append(
        "These sums are inputs, so the answers in Tables A-1 to A-4 do not reach the rates."
    )
    return block.input("proposed", "Proposed allocation", REVENUE, _SUMS, group=_COSTS).totalled()


def _spread(table: Table, summed: Line, proofs: Proofs) -> Parts:
    block = table.down(SPREAD_OVER | {TOTAL: "Total", "to_be_allocated": "To be allocated"})
    repeated = summed.only(SPREAD_OVER) | {"to_be_allocated": summed["general"]}
    cost = block.line("cost", "Cost", repeated, DOLLARS)
    return _spread_in(block, cost, "to_be_allocated", proofs)


def _spread_in(block: Block, cost: Line, general_row: str, proofs: Proofs) -> Parts:
    parts = parts_of(cost.totalled(total(cost.only(SPREAD_OVER))))
    allocated = rates.spread_general(OneClass(block), parts, cost[general_row])
    proofs.spread(parts, allocated, cost.total + cost[general_row])
    return allocated


def _rates(
    cost: Parts, revenue_table: Table, rates_table: Table, buyback_table: Table, proofs: Proofs
) -> Parts:
    by_charge = _charges(*RECOVERS) | {TOTAL: "Total"}
    shares = revenue_table.down(by_charge, "Revenue by cost share")
    moves = revenue_table.down(by_charge, "The customer charge's gap")
    revenue_table.remarks.append(_NET)
    source = "net of reactive demand revenue"
    requirement = shares.input("rrq", "RRQ", REVENUE, source, members=[TOTAL]).total
    billing, rate_block = _billing(rates_table, requirement)

    allocation = rates.allocate_revenue(OneClass(shares), cost, billing)
    final = rates.move_gap(OneClass(moves), allocation)
    moves.line(
        "local_to_gap_ratio",
        "Local over the gap",
        {TOTAL: allocation.over_gap(allocation.revenue[CONTRACT])},
        PERCENT,
        remark="The whitepaper prints this as the total of Percent allocation.",
    )
    standby = rates.standby_rates(OneClass(rate_block), final, billing)
    proofs.recovery(standby, billing)
    return {**standby, BUYBACK: _buyback(buyback_table, final, billing)}


def _billing(table: Table, requirement: Term) -> tuple[rates.Billing, Block]:
    table.remarks.append(_UNITS)
    multiple = table.singles().input(
        "super_peak_ratio", "Super-peak to peak ratio", SUPER_PEAK_RATIO, "that of existing rates"
    )
    block = table.down(_charges(AS_USED, PEAK, SUPER_PEAK, CONTRACT, CUSTOMER_CHARGE), "Rates")
    determinants = block.input(
        "determinant",
        "Determinant",
        DETERMINANT_UNITS,
        "billed in a year",
        members=DETERMINANT_UNITS,
    )
    charge = block.input(
        "current_rate", "Current rate", PER_BILL, "the tariff", members=[CUSTOMER_CHARGE]
    )
    billing = rates.Billing(requirement, parts_of(determinants), multiple, charge[CUSTOMER_CHARGE])
    return billing, block


def _buyback(table: Table, final: Parts, billing: rates.Billing) -> Term:
    table.remarks.append(
        "The whitepaper does not say that the rate stops at zero. Here it does, so that no "
        "customer is paid for contract demand."
    )
    block = table.down(_charges(CONTRACT, BUYBACK))
    source = "no lines are shown for it"
    excluded = block.input(
        "excluded_revenue", "Revenue to exclude", DOLLARS, source, members=[CONTRACT]
    )
    return rates.buyback_rate(OneClass(block), final, excluded[CONTRACT], billing)


def _charges(*keys: str) -> dict[str, str]:
    return {key: CHARGES[key] for key in keys}
