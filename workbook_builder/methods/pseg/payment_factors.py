"""Tables 15 and 16: the seasonal payment factors, and a check of the bid factors."""

from workbook_builder.methods.bgs.elements import ELEMENT
from workbook_builder.methods.bgs.seasons import SEASON, SUMMER, WINTER, YEAR
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.methods.pseg.bid_factors import BidFactors, Billing
from workbook_builder.methods.pseg.rows import AND_TOTAL, all_classes, by_season, numbered
from workbook_builder.methods.pseg.unit_costs import UnitCosts
from workbook_builder.model.book import Book
from workbook_builder.model.functions import ratio, rounded, total, when
from workbook_builder.model.nodes import TOTAL
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, FACTOR, PER_MWH, SHARE, THOUSANDS

RATE_REVENUE = "Total Rate Revenue - in $1000"
SUPPLIER_PAYMENT = "Total Supplier Payment - in $1000"


def table_15(book: Book, classes: Classes, costs: UnitCosts, node_mwh: Term) -> Term:
    table, percent = numbered(book, "15", "Summary of Total BGS Costs by Season"), SHARE.shown(0)
    t = table.across(classes.all)
    cost = by_season(t, "cost", "Total Costs by Rate - in $1000", "cost", costs.dollars)
    t.subheading("% of Annual Total $ by Rate")
    t.by(SEASON).line("share.{season}", "{Season}", ratio(cost, cost[YEAR]), percent)

    t, cost = table.singles(), total(cost, classes.all)
    t.subheading("Total Costs - in $1000")
    each, short = t.by(AND_TOTAL), "{Season} cost, all rates"
    cost = each.line("cost.{season}", "{Season}", cost, THOUSANDS, column=TOTAL, short=short)
    each = t.by(SEASON)
    t.subheading("% of Annual Total $")
    each.line("share.{season}", "{Season}", ratio(cost, cost[YEAR]), percent, column=TOTAL)
    t.subheading("If total $ were split on a per MWh basis (on transmission node MWhs)")
    per_mwh, short = cost.to(DOLLARS) / node_mwh, "{Season} cost per MWh"
    per_mwh = each.line("unit_cost.{season}", "{Season}", per_mwh, PER_MWH, short=short)
    ratios = rounded(per_mwh / costs.average_at_nodes, 4)
    ratios = t.workings.by(SEASON).line("ratio.{season}", "{Season} ratio", ratios, FACTOR)
    t.subheading("Ratio to All-In Cost")
    factor, short = when(ratios[SUMMER] < ratios[WINTER], 1, ratios), "{Season} payment factor"
    factor = each.line("payment_factor.{season}", "{Season}", factor, FACTOR, short=short)
    atypical = "A summer ratio below winter's is atypical, and both factors are then set to 1.0."
    table.footnote(atypical, *factor.lines)

    label = "Table 15 adds to Table 13's grand total"
    book.checks.agree("season_costs", label, cost[YEAR], costs.grand_total, THOUSANDS)
    return factor


def table_16(
    book: Book, billing: Billing, factors: BidFactors, average: Term, seasonal: Term, to_nodes: Term
) -> None:
    classes = billing.load.classes.all
    title = "Spreadsheet Error Checking - Reconciliation of Customer Revenue and Supplier Payments"
    table = numbered(book, "16", title, "This uses only the data of the tables before it.")
    t = table.singles()
    bid = t.line("bid_price", "Assumed Winning Bid Price", average, PER_MWH, short="Bid")
    table.footnote("The bid includes payments for all losses.", bid)
    each, label, short = t.by(SEASON), "Payment Ratio - {Season}", "{Season} Payment Ratio"
    factor = each.line("payment_factor.{season}", label, seasonal, FACTOR, short=short)

    t, prices = table.across(classes), factors.prices(billing, bid)
    each = t.workings.by(SEASON, ELEMENT)
    prices = each.line("price.{season}.{element}", "{Season} {element} price", prices, PER_MWH)
    revenue = billing.revenue(t.workings, prices, factors.per_kw)
    revenue = total(by_season(t, "revenue", RATE_REVENUE, "revenue", revenue), classes)
    all_classes(table.singles(), "revenue", "Revenue, all rates", "revenue", revenue)

    t, payment = table.across(classes), bid * factor * billing.load.mwh * to_nodes
    payment = total(by_season(t, "payment", SUPPLIER_PAYMENT, "payment", payment), classes)
    all_classes(table.singles(), "payment", "Payment, all rates", "payment", payment)
