"""Tables 7 to 9: the cost of energy in PJM's periods, and then in the company's billing periods."""

from workbook_builder.methods.bgs.elements import ALL, ELEMENT, PERIODS
from workbook_builder.methods.bgs.energy import EnergyCosts, period_costs
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.pseg.settings import FACTORS_PART
from workbook_builder.model.book import Book
from workbook_builder.model.functions import mean, ratio, total
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, PER_MWH, THOUSANDS


def table_8(book: Book, load: Load, prices: Term, expansion: Term) -> EnergyCosts:
    table = book.table("8", "Energy-only costs at the customer, PJM periods", part=FACTORS_PART)
    t = table.across(load.classes.with_load)
    cost = t.by(SEASON, ALL | PERIODS).reserve(
        "{season}.{element}", "{Season} {element} cost", THOUSANDS
    )
    cost.define(total(cost, PERIODS).under(ALL) | period_costs(load, prices, expansion))
    annual = t.line("annual", "Annual cost", total(cost[ALL], SEASON), THOUSANDS)
    system = table.singles("All classes").line("system", "System cost", total(annual), THOUSANDS)
    return EnergyCosts(cost, annual, system)


def table_7(book: Book, load: Load, dollars: EnergyCosts) -> EnergyCosts:
    title = "Energy-only unit costs at the customer, PJM periods"
    table = book.table("7", title, part=FACTORS_PART)
    t = table.across(load.classes.with_load)
    per_mwh = ratio(dollars.seasonal.to(DOLLARS), load.mwh.under(ALL) | load.pjm_mwh)
    cost = t.by(SEASON, ELEMENT).line("{season}.{element}", "{Season} {element}", per_mwh, PER_MWH)
    per_mwh = ratio(dollars.annual.to(DOLLARS), load.annual)
    annual = t.line("annual", "Annual average", per_mwh, PER_MWH)
    per_mwh = dollars.system.to(DOLLARS) / load.annual.total
    system = table.singles("All classes").line("system", "System average", per_mwh, PER_MWH)
    return EnergyCosts(cost, annual, system)


def table_9(book: Book, load: Load, pjm: EnergyCosts, dollars: EnergyCosts) -> EnergyCosts:
    """MWh that change period are valued midway between PJM's two prices."""
    title = "Energy-only unit costs at the customer, billing periods"
    table = book.table("9", title, part=FACTORS_PART)
    t = table.across(load.classes.all)
    steps = table.across(load.classes.all, "MWh that change period (not printed in the filing)")
    midway = mean(pjm.seasonal.only(load.classes.time_of_day), PERIODS)
    midway = steps.by(SEASON).line("{season}.mean_price", "{Season} mean price", midway, PER_MWH)
    moved = load.billing_mwh - load.pjm_mwh
    billed = dollars.seasonal.only(moved).to(DOLLARS) + moved * midway
    per_mwh = pjm.seasonal.only(ALL) | ratio(billed, load.billing_mwh)
    cost = t.by(SEASON, ELEMENT).line("{season}.{element}", "{Season} {element}", per_mwh, PER_MWH)
    return EnergyCosts(cost, t.repeat(pjm.annual), table.singles("All classes").repeat(pjm.system))
