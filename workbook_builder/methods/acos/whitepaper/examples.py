"""The worked examples: footnote 13, Tables A-5 to A-8, and the steps of Appendix C."""

from workbook_builder import TOTAL, Block, Book, Line, Table, Term, as_term
from workbook_builder.methods.acos import rates
from workbook_builder.methods.acos.charges import (
    AS_USED,
    BILLED,
    BRIEF,
    BUYBACK,
    CATEGORY,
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
)
from workbook_builder.methods.acos.whitepaper.settings import WhitepaperSettings
from workbook_builder.model.functions import largest
from workbook_builder.model.units import DOLLARS, PER_KW_MONTH

_COSTS, _BILLING = "Categorized costs", "Revenue and determinants"
_WITH_TOTAL = {TOTAL: "Total"}
_GENERAL = {"to_be_allocated": "To Be Allocated"}
_Q9 = "the revenue of the Local cost that Question 9 excludes"
_PERIODS = [PEAK, SUPER_PEAK]


def footnote_13(book: Book) -> None:
    table = book.table("fn13", "Footnote 13: spreading General cost", name="Footnote 13")
    t = table.down(SPREAD_OVER | _WITH_TOTAL | CATEGORY, file="footnote-13")
    cost = t.input("cost", "Cost", REVENUE, "the footnote", group=_COSTS)
    _allocate_general(t, cost, cost["general"], rates.Proofs(book.checks, "fn13", table.name))


def appendix_a(book: Book, settings: WhitepaperSettings) -> ByCharge:
    """Returns the final rates."""

    def table(number: int, title: str) -> Table:
        title, name = f"{title} ({settings.rate_class})", f"Table A-{number}"
        return book.table(f"a{number}", title, name=name, part="Appendix A", group=_BILLING)

    proofs = rates.Proofs(book.checks, "a", "Tables A-5 to A-8")
    a5 = table(5, "Summary of Costs Allocated to Function")
    t = a5.down(CATEGORY, "Step 1: Allocate Costs to Shared, Local and Customer", file="table-a5")
    summed = _proposed_allocation(t)
    iou = t.input("iou", "IOU Allocation", REVENUE, "the utility's filing", group=_COSTS).totalled()
    t.line("difference", "Difference", summed.and_total - iou.and_total, DOLLARS)

    a6 = table(6, "Allocate General to Function")
    t = a6.down(SPREAD_OVER, "Step 2: Allocate General")
    cost = t.line("cost", "Total", summed.only(SPREAD_OVER), DOLLARS, short="Cost")
    general = a6.down(_GENERAL).workings.line("cost", "Cost", summed["general"], DOLLARS)
    allocated = _allocate_general(t, cost, general["to_be_allocated"], proofs)

    a7 = table(7, "Calculate Rates")
    t = a7.down(RECOVERING, "Step 3: Calculate Rates")
    rated = a7.down(BILLED, "Rate Component")
    cost = t.workings.line("allocated_total", "Allocated Total", allocated, DOLLARS).totalled()
    w = a7.down(BRIEF, "Determinants").workings
    billed, current = _determinants(w, "Determinant", ""), _current_charge(w)
    multiple = _super_peak_ratio(a7.singles("As-Used Demand Charge").workings)
    names = ("Customer Charge", "Overage", "Reallocated to Local")
    rrq, held, final = _revenue(t, t, cost, current * billed[CUSTOMER_CHARGE], settings.rrq, names)

    weights = billed.without([CUSTOMER_CHARGE]) | {SUPER_PEAK: billed[SUPER_PEAK] * multiple}
    weighted = rated.line("weighted_determinant", "Billing Determinant", weights, DETERMINANT_UNITS)
    a7.footnote("The super-peak kW-days are multiplied by the Super Peak to Peak Ratio.", weighted)
    both = {AS_USED: weighted[PEAK] + weighted[SUPER_PEAK]}
    as_used = w.line("weighted_determinant", "Total BDs", both, KW_DAYS)[AS_USED]
    w.line("allocated_revenue", "As-Used Revenue", final.only([AS_USED]), DOLLARS)
    rate = _rates(rated, final, billed, weighted | {AS_USED: as_used}, multiple)
    proofs.determinants(billed[CUSTOMER_CHARGE], billed[CONTRACT], as_used)
    recovered = w.line("recovered", "Recovered", rate * billed, DOLLARS).totalled()
    proofs.recovery(rrq, held, recovered.total)

    a8 = table(8, "Calculate Buyback Discount")
    a8.remarks.append(rates.FLOOR_RULE)
    t = a8.down(CHARGE.only([CONTRACT, BUYBACK]), "Step 4: Exclude Costs from Buyback")
    kw = t.line("determinant", "Billing Determinant", billed.only([CONTRACT]), DETERMINANT_UNITS)
    excluded = t.input("excluded_revenue", "Revenues to Exclude", DOLLARS, _Q9, members=kw)
    t.line("buyback_discount", "Buyback Discount", excluded / kw, PER_KW_MONTH)
    w = t.workings
    standby = w.line("allocated_revenue", "Allocated Revenue", final.only([CONTRACT]), DOLLARS)
    revenue = w.line("buyback_revenue", "Buyback revenue", standby - excluded, DOLLARS)
    unfloored = w.line("buyback_rate", "Rate before the floor", revenue / kw, PER_KW_MONTH)
    floored = t.line("rate", "Rate", {BUYBACK: largest(unfloored[CONTRACT], 0)}, PER_KW_MONTH)
    return {charge: (rate | floored)[charge] for charge in RATE_UNITS}


def appendix_c(book: Book, settings: WhitepaperSettings) -> ByCharge:
    """Returns the final rates."""

    def step(number: int, title: str, description: str = "") -> Table:
        name = f"Step {number}"
        table = book.table(f"c{number}", f"{name}: {title}", name=name, group=_BILLING)
        table.part, table.description = "Appendix C", description
        return table

    proofs = rates.Proofs(book.checks, "c", "Appendix C")
    c1 = step(1, "Allocation to Customer, Shared and Local", "The results of the decision tree.")
    summed = _proposed_allocation(c1.down(CATEGORY, file="step-1"))

    c2 = step(2, "Allocate General", "General cost is spread in the proportions of the others.")
    t = c2.down(SPREAD_OVER | _WITH_TOTAL | _GENERAL)
    costs = summed.only(SPREAD_OVER) | {"to_be_allocated": summed["general"]}
    cost = t.line("cost", "Total", costs, DOLLARS, short="Cost")
    allocated = _allocate_general(t, cost, cost["to_be_allocated"], proofs)

    c3, c4 = step(3, "Calculate Rates"), step(4, "Calculate Rates")
    multiple = _super_peak_ratio(c4.singles())
    rows = {"final_rrq": "Final Allocated RRQ", "ratio": "Super Peak to Peak Ratio"}
    rows |= {**CHARGE.only(_PERIODS), AS_USED: "Total BDs As-Used"}
    rated = c4.down(rows | dict(BILLED), "Rate Component")
    rated.subheading(CHARGE[AS_USED], rows=rows)
    for charge in (CONTRACT, CUSTOMER_CHARGE):
        rated.subheading(CHARGE[charge], rows=[charge])
    billed = _determinants(rated, "Billing Determinant", "BD")
    current = _current_charge(rated.workings)

    t = c3.down(RECOVERING, "Allocation")
    cost = t.line("allocated_total", "Allocated Total", allocated, DOLLARS).totalled()
    names = ("Customer Charge Revenue", "Under (Overage)", "Reallocated")
    collected = current * billed[CUSTOMER_CHARGE]
    moves = c3.down(RECOVERING, "Reallocation")
    rrq, held, final = _revenue(t, moves, cost, collected, settings.rrq, names)

    weights = as_term(dict.fromkeys(BILLED, 1)) | {"ratio": multiple, SUPER_PEAK: multiple}
    weight = rated.line("allocate_to_rate", "Allocate to Rate", weights, PERCENT)
    in_bds = [*_PERIODS, AS_USED]
    weighted = rated.reserve("weighted_determinant", "Allocated BD", KW_DAYS, members=in_bds)
    as_used = {AS_USED: weighted[PEAK] + weighted[SUPER_PEAK]}
    weighted.define(billed.only(_PERIODS) * weight.only(_PERIODS) | as_used)
    rate = _rates(rated, final, billed, weighted, multiple, "final_rrq", AS_USED)
    proofs.determinants(billed[CUSTOMER_CHARGE], billed[CONTRACT], weighted[AS_USED])
    recovered = rated.workings.line("recovered", "Recovered", rate * billed, DOLLARS).totalled()
    proofs.recovery(rrq, held, recovered.total)

    names_5 = {PEAK: "Peak As-Used Demand Charge", SUPER_PEAK: "Super Peak As-Used Demand Charge"}
    t = step(5, "Review Rates").down(BILLED | names_5, "Rate Component")
    t.line("rate", "New Rate", rate, RATE_UNITS)

    c6 = step(6, "Adjust Contract Demand for 'Exclude'")
    c6.remarks.append(rates.FLOOR_RULE)
    t = c6.down({CONTRACT: CHARGE[CONTRACT], BUYBACK: "Buy-Back Contract Demand"}, CHARGE[CONTRACT])
    kw = t.line("determinant", "Billing Determinant", billed.only([CONTRACT]), DETERMINANT_UNITS)
    standby = t.line("allocated_revenue", "Allocated Revenue", final.only([CONTRACT]), DOLLARS)
    excluded = t.input("excluded_revenue", "Excluded Revenue", DOLLARS, _Q9, members=kw)
    revenue = t.line("buyback_revenue", "Buyback revenue", standby - excluded, DOLLARS)
    shown = t.reserve("buyback_rate", "Buyback Rate", PER_KW_MONTH)
    w = t.workings
    floored = w.line("rate", "After the floor", {BUYBACK: largest(shown[CONTRACT], 0)}, RATE_UNITS)
    w.line("buyback_discount", "Buyback Discount", excluded / kw, PER_KW_MONTH)
    shown.define(revenue / kw | floored)
    return {charge: (rate | floored)[charge] for charge in RATE_UNITS}


def _proposed_allocation(t: Block) -> Line:
    t.table.remarks.append("These sums are inputs, so Tables A-1 to A-4 do not reach the rates.")
    source = "the sum of the class's FERC lines"
    return t.input("proposed", "Proposed Allocation", REVENUE, source, group=_COSTS).totalled()


def _allocate_general(t: Block, cost: Line, general: Term, proofs: rates.Proofs) -> Term:
    """Returns the cost that each charge recovers."""
    own = cost.totalled(SPREAD_OVER).only(SPREAD_OVER)
    percent = t.line("percent", "Percent", own / cost.total, PERCENT)
    spread = t.line("general_allocated", "General Allocated", percent * general, DOLLARS).totalled()
    allocated = t.line("allocated_total", "Allocated Total", own + spread, DOLLARS).totalled()
    proofs.spread(own.singles(), cost.total, allocated.total, cost.total + general)
    return allocated.under(RECOVERING)


def _revenue(
    t: Block, moves: Block, cost: Line, collected: Term, rrq: str, names: tuple[str, str, str]
) -> tuple[Term, Term, Line]:
    """Table A-7 and step 3 differ only in three `names`, and in where they break their columns.

    Returns the revenue requirement, the Customer Charge's revenue, and each charge's final revenue.
    """
    t.table.remarks.append(f"RRQ is the revenue requirement, and the Gap is the column {names[1]}.")
    t.table.remarks.append(rates.GAP_RULE)
    share = t.line("share", "Share of RRQ", cost / cost.total, PERCENT).totalled()
    source = "net of reactive demand revenue"
    required = t.input("rrq", rrq, REVENUE, source, members=[TOTAL], short="RRQ").total
    due = t.line("allocated_rrq", f"Allocated {rrq}", share * required, DOLLARS).totalled()
    held = t.line("revenue", names[0], {CUSTOMER_CHARGE: collected}, DOLLARS)
    lacking = due.only(held) - held
    gap = t.line("under_over", names[1], lacking, DOLLARS, short="Gap")[CUSTOMER_CHARGE]

    percent = moves.reserve("percent_allocation", "Percent Allocation", PERCENT, members=due)
    moved = moves.line("reallocated", names[2], rates.reallocated(gap, due[CONTRACT]), DOLLARS)
    final = moves.line("final_rrq", "Final Allocated RRQ", due + moved, DOLLARS).totalled()
    local = {TOTAL: rates.over_gap(due[CONTRACT], gap)}
    cover = moves.workings.line("local_to_gap_ratio", "Local over the gap", local, PERCENT)
    percent.define(rates.over_gap(moved, gap)).totalled(cover.total)
    t.table.footnote("The total is not a sum: it is Local's revenue over the gap.", percent)
    return required, held[CUSTOMER_CHARGE], final


def _rates(
    t: Block, final: Term, billed: Term, weighted: Term, multiple: Term, *as_used_rows: str
) -> Term:
    t.table.remarks.append("BD is a billing determinant. Units are inferred; nothing is rounded.")
    by_period = final[AS_USED] * weighted.only(_PERIODS) / weighted[AS_USED]
    amounts = by_period | final.without([AS_USED]) | dict.fromkeys(as_used_rows, final[AS_USED])
    revenue = t.line("allocated_revenue", "Allocated Revenue", amounts, DOLLARS)
    rate = t.reserve("rate", "Rate", RATE_UNITS, members=BILLED)
    as_used = {PEAK: final[AS_USED] / weighted[AS_USED], SUPER_PEAK: rate[PEAK] * multiple}
    others = [CONTRACT, CUSTOMER_CHARGE]
    return rate.define(revenue.only(others) / billed.only(others) | as_used)


def _super_peak_ratio(t: Block) -> Line:
    label = "Super Peak to Peak Ratio"
    return t.input("super_peak_ratio", label, SUPER_PEAK_RATIO, "that of existing rates")


def _determinants(t: Block, label: str, short: str) -> Line:
    source = "billed in a year"
    return t.input("determinant", label, DETERMINANT_UNITS, source, members=BILLED, short=short)


def _current_charge(t: Block) -> Term:
    line = t.input("current_rate", "Current Rate", PER_BILL, "tariff", members=[CUSTOMER_CHARGE])
    return line[CUSTOMER_CHARGE]
