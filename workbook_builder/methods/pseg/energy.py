"""Tables 7 to 9: the cost of energy in PJM's periods, and then in the company's billing periods."""

from workbook_builder.methods.bgs.elements import ALL, PERIODS
from workbook_builder.methods.bgs.energy import EnergyCosts, period_costs
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.pseg.rows import by_element, numbered
from workbook_builder.model.book import Book
from workbook_builder.model.functions import mean, ratio, total
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, MWH, PER_MWH, THOUSANDS

_BASIS = "From the forward prices, corrected for congestion and for all losses."


def table_8(book: Book, load: Load, prices: Term, expansion: Term) -> EnergyCosts:
    title = "Summary of Average BGS Energy Only Costs @ customer - PJM Time Periods"
    table = numbered(book, "8", title, _BASIS)
    t = table.across(load.classes.with_load)
    with t.grouped_by(SEASON):
        all_hours = t.by(SEASON, ALL).reserve(
            "{season}.all", "{Season} - all hrs", THOUSANDS, short="{Season} all hrs cost"
        )
        cost = period_costs(t.workings, load, prices, expansion)
        periods = by_element(t, cost, THOUSANDS, name="cost", pjm=True)
    all_hours.define(total(periods, PERIODS))
    annual = t.line("annual", "Annual", total(all_hours[ALL], SEASON), THOUSANDS)
    system = table.singles().line("system", "System Total", total(annual), THOUSANDS)
    return EnergyCosts(all_hours | periods, annual, system)


def table_7(book: Book, load: Load, dollars: EnergyCosts) -> EnergyCosts:
    title = "Summary of Average BGS Energy Only Unit Costs @ customer - PJM Time Periods"
    table = numbered(book, "7", title, _BASIS)
    t = table.across(load.classes.with_load)
    per_mwh = ratio(dollars.seasonal.to(DOLLARS), load.mwh.under(ALL) | load.pjm_mwh)
    cost = by_element(t, per_mwh, PER_MWH, pjm=True)
    annual = t.line("annual", "Annual", ratio(dollars.annual.to(DOLLARS), load.annual), PER_MWH)
    per_mwh = dollars.system.to(DOLLARS) / load.annual.total
    system = table.singles().line("system", "System Total", per_mwh, PER_MWH)
    return EnergyCosts(cost, annual, system)


def table_9(book: Book, load: Load, pjm: EnergyCosts, dollars: EnergyCosts) -> EnergyCosts:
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
