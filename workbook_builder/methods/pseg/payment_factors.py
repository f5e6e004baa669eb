"""Tables 15 and 16: the seasonal payment factors, and a check of the bid factors."""

from workbook_builder.methods.bgs.elements import ELEMENT, billed
from workbook_builder.methods.bgs.seasons import SEASON, SUMMER, WINTER, YEAR, seasons_and_year
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.methods.pseg.bid_factors import BidFactors, Billing
from workbook_builder.methods.pseg.settings import FACTORS_PART
from workbook_builder.methods.pseg.unit_costs import UnitCosts
from workbook_builder.model.book import Book
from workbook_builder.model.functions import ratio, rounded, when
from workbook_builder.model.templates import Lines
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, FACTOR, PER_MWH, SHARE, THOUSANDS


def table_15(book: Book, classes: Classes, costs: UnitCosts, node_mwh: Term) -> Lines:
    table = book.table("15", "Total costs by season", part=FACTORS_PART)
    t = table.across(classes.all)
    cost = seasons_and_year(t, "cost.{season}", "{Season} cost", costs.dollars).totalled()
    share = ratio(cost.and_total, cost.and_total[YEAR])
    t.by(SEASON).line("share.{season}", "{Season} share of the year", share, SHARE.shown(0))
    label = "Table 15 adds to Table 13's grand total"
    book.checks.agree("season_costs", label, cost.total[YEAR], costs.grand_total, THOUSANDS)

    each = table.singles("Seasonal payment factors").by(SEASON)
    per_mwh = cost.total.to(DOLLARS) / node_mwh
    per_mwh = each.line("unit_cost.{season}", "{Season} cost per MWh at nodes", per_mwh, PER_MWH)
    ratios = rounded(per_mwh / costs.average_at_nodes, 4)
    ratios = each.line("ratio.{season}", "{Season} ratio to the average", ratios, FACTOR)
    factor = when(ratios[SUMMER] < ratios[WINTER], 1, ratios)
    return each.line("payment_factor.{season}", "{Season} payment factor", factor, FACTOR)


def table_16(
    book: Book,
    billing: Billing,
    factors: BidFactors,
    average_at_nodes: Term,
    payment_factors: Lines,
    node_expansion: Term,
) -> None:
    classes = billing.load.classes.all
    table = book.table("16", "Spreadsheet error checking: revenue and payments", part=FACTORS_PART)
    t = table.singles("Assumed")
    bid = t.line("bid_price", "Winning bid price", average_at_nodes, PER_MWH)
    factor = t.repeat(payment_factors)

    t = table.across(classes, "Prices at that bid (not printed in the filing)")
    prices = t.by(SEASON, ELEMENT).line(
        "price.{season}.{element}",
        "{Season} {element} price",
        factors.prices(billing, bid),
        PER_MWH,
    )

    t = table.across(classes, "Revenue")
    revenue = billed(billing.volumes, prices).to(THOUSANDS)
    revenue = revenue.plus(factors.per_kw.revenue(billing.obligations))
    seasons_and_year(t, "revenue.{season}", "{Season} revenue", revenue).totalled()

    t = table.across(classes, "Payments to suppliers")
    payment = bid * factor * billing.load.mwh * node_expansion
    seasons_and_year(t, "payment.{season}", "{Season} payment", payment).totalled()
