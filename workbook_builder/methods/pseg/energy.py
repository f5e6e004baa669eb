"""Tables 7 to 9: the cost of energy in PJM's periods, and then in the company's billing periods."""

from workbook_builder.methods.bgs.elements import ALL, PERIODS
from workbook_builder.methods.bgs.energy import EnergyCosts, costs_per_mwh, dollar_costs
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.pseg.rows import by_element, numbered
from workbook_builder.model.book import Book
from workbook_builder.model.functions import mean, ratio
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, MWH, PER_MWH

_BASIS = "From the forward prices, corrected for congestion and for all losses."


def tables_7_to_9(book: Book, load: Load, prices: Term, expansion: Term) -> EnergyCosts:
    title = "Summary of Average BGS Energy Only Costs @ customer - PJM Time Periods"
    dollars = dollar_costs(numbered(book, "8", title, _BASIS), load, prices, expansion, "annual")
    title = "Summary of Average BGS Energy Only Unit Costs @ customer - PJM Time Periods"
    pjm = costs_per_mwh(numbered(book, "7", title, _BASIS), load, dollars)

    title = "Summary of Average BGS Energy Only Unit Costs @ customer - PSE&G Time Periods"
    about = f"{_BASIS} MWh that change period are valued midway between PJM's two prices."
    table = numbered(book, "9", title, about)
    t = table.across(load.classes.all)
    w = t.workings
    midway = mean(pjm.seasonal.only(load.classes.time_of_day), PERIODS)
    midway = w.by(SEASON).line("{season}.mean_price", "{Season} mean price", midway, PER_MWH)
    label, moved = "{Season} MWh moved to {element}", load.billing_mwh - load.pjm_mwh
    moved = w.by(SEASON, PERIODS).line("{season}.{element}.moved", label, moved, MWH)
    billed = dollars.seasonal.only(moved).to(DOLLARS) + moved * midway
    cost = by_element(t, pjm.seasonal.only(ALL) | ratio(billed, load.billing_mwh), PER_MWH)
    annual = t.repeat(pjm.annual, label="Annual Average")
    return EnergyCosts(cost, annual, table.singles().repeat(pjm.system, label="System Average"))
