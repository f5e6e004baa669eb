"""Tables 6 to 8: the cost of energy in PJM's periods, and then in the company's billing periods."""

from workbook_builder.methods.bgs.elements import ALL, ELEMENT, ON_PEAK, PERIODS, by_period
from workbook_builder.methods.bgs.energy import EnergyCosts, period_costs
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.reco.settings import FACTORS_PART, RecoSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import ratio, total, when
from workbook_builder.model.tables import Block
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, PER_MWH, SHARE, THOUSANDS


def table_7(book: Book, load: Load, prices: Term, expansion: Term) -> EnergyCosts:
    table = book.table("7", "Energy-only costs at the customer, PJM periods", part=FACTORS_PART)
    t = table.across(load.classes.with_load)
    cost = t.by(SEASON, ALL | PERIODS).reserve(
        "{season}.{element}", "{Season} {element} cost", THOUSANDS
    )
    cost.define(total(cost, PERIODS).under(ALL) | period_costs(load, prices, expansion))
    annual = t.line("annual.all", "Annual cost", total(cost[ALL], SEASON), THOUSANDS)
    system = table.singles("All classes").line("system", "System cost", total(annual), THOUSANDS)
    return EnergyCosts(cost, annual, system)


def table_6(book: Book, load: Load, dollars: EnergyCosts) -> EnergyCosts:
    title = "Energy-only unit costs at the customer, PJM periods"
    table = book.table("6", title, part=FACTORS_PART)
    t = table.across(load.classes.with_load)
    per_mwh = ratio(dollars.seasonal.to(DOLLARS), load.mwh.under(ALL) | load.pjm_mwh)
    cost = t.by(SEASON, ELEMENT).line("{season}.{element}", "{Season} {element}", per_mwh, PER_MWH)
    per_mwh = ratio(dollars.annual.to(DOLLARS), load.annual)
    annual = t.line("annual.all", "Annual average", per_mwh, PER_MWH)
    per_mwh = dollars.system.to(DOLLARS) / load.annual.total
    system = table.singles("All classes").line("system", "System average", per_mwh, PER_MWH)
    return EnergyCosts(cost, annual, system)


def table_8(
    book: Book, settings: RecoSettings, load: Load, pjm: EnergyCosts
) -> tuple[EnergyCosts, Term]:
    """Returns the time-of-day classes' on-peak shares too."""
    classes = load.classes
    title = "Energy-only unit costs at the customer, billing periods"
    table = book.table("8", title, part=FACTORS_PART)
    t = table.across(classes.all)
    own = classes.of_own_load(pjm.seasonal)
    prices = own.only(classes.time_of_day).only(PERIODS)
    cost = t.by(SEASON, ELEMENT).reserve(
        "{season}.{element}", "{Season} {element}", PER_MWH, members=own.only(ALL) | prices
    )
    annual = t.line("annual.all", "Annual average", classes.of_own_load(pjm.annual), PER_MWH)

    t = table.across(classes.all, "Time-of-day adder (not printed in the filing)")
    with t.grouped_by(SEASON):
        share = ratio(load.billing_mwh[ON_PEAK], load.mwh)
        peak_share = t.by(SEASON).line("{season}.peak_share", "{Season} peak share", share, SHARE)
        shares = by_period(_adder_share(book, settings, t, peak_share))
        all_hours = cost[ALL].only(classes.time_of_day)
        shortfall = all_hours - total(shares * prices, PERIODS)
        adder = t.by(SEASON).line("{season}.adder", "{Season} adder", shortfall, PER_MWH)
    cost.define(own.only(ALL) | (prices + adder))
    system = table.singles("All classes").repeat(pjm.system)

    book.checks.agree(
        "periods.{season}.{class}",
        "{Class}'s {season} prices in Table 8 average to its all-hours price",
        total(shares * cost, PERIODS),
        all_hours,
        PER_MWH,
        by=[SEASON, classes.time_of_day],
    )
    return EnergyCosts(cost, annual, system), peak_share


def _adder_share(book: Book, settings: RecoSettings, t: Block, share: Term) -> Term:
    """The peak share, unless the filing's adder for one class rests on another."""
    if not (slip := settings.as_filed.adder_share):
        return share
    name, unit = settings.roster.all[slip.rate_class], SHARE.shown(3)
    filed = book.switch("adder_share", f"Table 8's {name} {slip.season} adder uses its own share")
    season = t.by(SEASON.only(slip.season))
    filed_share = season.input(
        "{season}.filed_share",
        "{Season} share in the filed adder",
        unit,
        "used only while its switch on Findings is 1",
        members=[slip.rate_class],
        group="Findings",
    )
    used = when(filed, filed_share, share)
    return share | season.line(
        "{season}.adder_share", "{Season} share used in the adder", used, unit
    )
