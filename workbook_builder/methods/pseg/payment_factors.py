"""Tables 15 and 16: the seasonal payment factors, and a check of the bid factors."""

from workbook_builder.methods.bgs.elements import element_label, plus
from workbook_builder.methods.bgs.season_costs import YEAR, dollars_by_season, season_shares
from workbook_builder.methods.bgs.seasons import SEASONS, SUMMER, WINTER, BySeason
from workbook_builder.methods.pseg.bid_factors import BidFactors
from workbook_builder.methods.pseg.billing import Billing
from workbook_builder.methods.pseg.settings import FACTORS_PART
from workbook_builder.methods.pseg.unit_costs import UnitCosts
from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded, when
from workbook_builder.model.tables import Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import FACTOR, PER_MWH, THOUSANDS


def season_table(
    book: Book, billing: Billing, costs: UnitCosts, node_mwh: dict[str, Line]
) -> dict[str, Line]:
    classes = billing.load.classes
    table = book.table("15", "Total costs by season", part=FACTORS_PART)
    t = table.across(classes.names)
    cost = dollars_by_season(t, "cost", "cost", costs.dollars, classes)
    season_shares(t, cost)
    label = "Table 15 adds to Table 13's grand total"
    book.checks.agree("season_costs", label, cost[YEAR].total, costs.grand_total, THOUSANDS)

    t = table.singles("Seasonal payment factors")
    unit_cost = {
        season: t.line(
            f"unit_cost.{season}",
            f"{name} cost per MWh at nodes",
            cost[season].total * 1000 / node_mwh[season],
            PER_MWH,
        )
        for season, name in SEASONS.items()
    }
    ratios = {
        season: t.line(
            f"ratio.{season}",
            f"{name} ratio to the average",
            rounded(unit_cost[season] / costs.average_at_nodes, 4),
            FACTOR,
        )
        for season, name in SEASONS.items()
    }
    summer_is_cheaper = ratios[SUMMER] < ratios[WINTER]
    return {
        season: t.line(
            f"payment_factor.{season}",
            f"{name} payment factor",
            when(summer_is_cheaper, 1, ratios[season]),
            FACTOR,
        )
        for season, name in SEASONS.items()
    }


def error_check_table(
    book: Book,
    billing: Billing,
    factors: BidFactors,
    average_at_nodes: Term,
    payment_factors: dict[str, Line],
    node_expansion: Term,
) -> None:
    load, classes = billing.load, billing.load.classes
    table = book.table("16", "Spreadsheet error checking: revenue and payments", part=FACTORS_PART)
    t = table.singles("Assumed")
    bid_price = t.line("bid_price", "Winning bid price", average_at_nodes, PER_MWH)
    factor = {season: t.repeat(line) for season, line in payment_factors.items()}

    t = table.across(classes.names, "Prices at that bid (not printed in the filing)")
    revenue: BySeason = {}
    for season in SEASONS:
        prices: dict[str, Term] = {
            element: t.line(
                f"price.{season}.{element}",
                f"{element_label(season, element)} price",
                price,
                PER_MWH,
            )
            for element, price in factors.prices(season, bid_price).items()
        }
        obligations = factors.per_kw.revenue(season, billing.obligations)
        revenue[season] = plus(billing.at(season, prices) / 1000, obligations)
    dollars_by_season(
        table.across(classes.names, "Revenue"), "revenue", "revenue", revenue, classes
    )

    payment = {s: bid_price * factor[s] * load.mwh[s] * node_expansion / 1000 for s in SEASONS}
    t = table.across(classes.names, "Payments to suppliers")
    dollars_by_season(t, "payment", "payment", payment, classes)
