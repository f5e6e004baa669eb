"""Tables 6 to 8: the cost of energy in PJM's periods, and then in the company's billing periods."""

from workbook_builder.methods.bgs.elements import (
    ALL,
    ON_PEAK,
    PERIODS,
    all_hours,
    by_period,
    set_in,
)
from workbook_builder.methods.bgs.energy import EnergyCosts, costs_per_mwh, dollar_costs
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.reco.rows import RECO_PERIODS, numbered
from workbook_builder.methods.reco.settings import RecoSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import absolute, ratio, total, when
from workbook_builder.model.tables import Block
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import FACTOR, PER_MWH, SHARE

_BASIS = "From the forward prices, adjusted for the basis differential and for losses."


def tables_6_and_7(book: Book, load: Load, prices: Term, expansion: Term) -> EnergyCosts:
    title = "Summary of Average BGS Energy Only Costs @ customer - PJM Time Periods"
    table = numbered(book, "7", title, _BASIS)
    dollars = dollar_costs(table, load, prices, expansion, "annual.all")
    title = "Summary of Average BGS Energy Only Unit Costs @ customer - PJM Time Periods"
    return costs_per_mwh(numbered(book, "6", title, _BASIS), load, dollars)


def table_8(
    book: Book, settings: RecoSettings, load: Load, pjm: EnergyCosts
) -> tuple[EnergyCosts, Term]:
    """Returns the time-of-day classes' on-peak shares too."""
    classes = load.classes
    title = "Summary of Average BGS Energy Only Unit Costs @ customer - RECO Time Periods"
    table = numbered(book, "8", title, _BASIS)
    t = table.across(classes.all)
    own = classes.of_own_load(pjm.seasonal)
    prices = own.only(classes.time_of_day).only(PERIODS)

    w = table.across(classes.all, "the time-of-day adder").workings
    with t.grouped_by(SEASON), w.grouped_by(SEASON):
        cost = all_hours(t, own, PER_MWH)
        share = ratio(load.billing_mwh[ON_PEAK], load.mwh)
        peak_share = w.by(SEASON).line("{season}.peak_share", "{Season} peak share", share, SHARE)
        shares = by_period(_adder_share(book, settings, w, peak_share))
        label, average = "{Season} average at PJM's prices", total(shares * prices, PERIODS)
        average = w.by(SEASON).line("{season}.pjm_average", label, average, PER_MWH)
        shortfall = cost[ALL].only(classes.time_of_day) - average
        adder = w.by(SEASON).line("{season}.adder", "{Season} adder", shortfall, PER_MWH)
        periods = set_in(t, RECO_PERIODS, prices + adder, PER_MWH)
    annual = t.line("annual.all", "Annual Average", classes.of_own_load(pjm.annual), PER_MWH)
    system = table.singles().repeat(pjm.system, label="System Average")

    book.checks.agree(
        "periods.{season}.{class}",
        "{Class}'s {season} prices in Table 8 average to its all-hours price",
        total(shares * periods, PERIODS),
        cost[ALL],
        PER_MWH,
        by=[SEASON, classes.time_of_day],
    )
    return EnergyCosts(cost | periods, annual, system), peak_share


def _adder_share(book: Book, settings: RecoSettings, t: Block, share: Term) -> Term:
    """The peak share, unless the filing's adder for one class rests on another."""
    if not (slip := settings.as_filed.adder_share):
        return share
    name, unit = settings.roster.all[slip.rate_class], SHARE.shown(3)
    label = f"Table 8's {name} {slip.season} adder uses its own share"
    filed = book.switch("adder_share", label, short="Adder's share")
    season = t.by(SEASON.only(slip.season))
    filed_share = season.input(
        "{season}.filed_share",
        "{Season} share in the filed adder",
        unit,
        "used only while its switch on Findings is as filed",
        members=[slip.rate_class],
        group="Findings",
    )
    chosen = when(filed, filed_share, share)
    used = season.line("{season}.adder_share", "{Season} share used", chosen, unit)
    book.checks.caution(
        "adder_share",
        f"The share in {name}'s {slip.season} adder is within one point of Table 2's",
        absolute(used - share.only(used)).singles()[0] <= as_term(1) / FACTOR.of(100),
        "The filing's share does not follow Table 2. Set its switch on Findings to corrected.",
    )
    return share | used
