"""Tables 9 and 11: obligations, their prices and the summer blocks."""

from workbook_builder.methods.bgs.elements import BLOCK_1, BLOCK_2, BLOCKS
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.obligations import (
    CALENDAR,
    CAPACITY,
    SUMMER_BLOCKS,
    TRANSMISSION,
    Obligations,
    PerMwh,
    check_obligations,
)
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.reco.rows import numbered
from workbook_builder.methods.reco.settings import RecoSettings
from workbook_builder.model import units
from workbook_builder.model.book import Book
from workbook_builder.model.functions import absolute, ratio, rounded, total
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import CENTS_PER_KWH, MW, PER_MW_DAY, PER_MWH

_A_YEAR = units.DAYS_A_YEAR.of(365)  # the filings divide by this in a leap year too
_PER_KW_YEAR = units.Unit("$/kW-year", 2)
_HUNDRED = units.FACTOR.of(100)


def table_9(book: Book, settings: RecoSettings, load: Load, weighted_price: Term) -> Obligations:
    classes = load.classes
    title = "Generation & Transmission Obligations and Costs and Other Adjustments"
    about = "The obligations are forecast annual averages, and the costs are market estimates."
    table = numbered(book, "9", title, about)
    columns = classes.with_load | {"total": "Total FP"}
    t = table.across(columns, "Obligations", file="table-9-obligations")
    source = "PJM peak load shares"
    gen = t.input("gen_obl", "Gen Obl - MW", MW, source, group=CAPACITY, short="Gen Obl").totalled()
    trans = t.input(
        "trans_obl", "Trans Obl - MW", MW, source, group=TRANSMISSION, short="Trans Obl"
    ).totalled()

    t, source = table.across(SEASON, "# of Months and Days used in this analysis"), "the calendar"
    days = t.input("days", "# of days", units.DAYS, source, group=CALENDAR).totalled()
    months = t.input("months", "# of months", units.MONTHS, source, group=CALENDAR).totalled()

    t = table.singles()
    yearly = t.input(
        "trans_cost",
        "Transmission Cost",
        units.PER_MW_YEAR,
        "PJM's tariff rate for network service",
        column="per_mw_year",
        group=TRANSMISSION,
    )
    daily = yearly / _A_YEAR
    t.line("trans_cost", "per MW-day", daily, PER_MW_DAY, column="per_mw_day", indent=True)

    t = table.across(SEASON)
    price = t.line("gen_cost", "Generation Capacity cost", weighted_price, PER_MW_DAY)
    per_kw = (price * _A_YEAR).to(_PER_KW_YEAR)
    t.line("gen_cost_per_kw", "Resulting avg gen cap cost", per_kw, _PER_KW_YEAR)

    title = "Current residential summer BGS charges"
    t = table.across(classes.blocked, title, file="table-9-summer-blocks")
    blocks, labels, group = t.by(BLOCKS), _block_labels(settings), SUMMER_BLOCKS
    t.subheading("Charges")
    source, short = "the current tariff", "{Element} charge"
    charge = blocks.input(
        "{element}.charge", labels, CENTS_PER_KWH, source, group=group, short=short
    )
    gap = charge[BLOCK_2] - charge[BLOCK_1]
    inversion = t.line("inversion", "Calculated inversion", gap, CENTS_PER_KWH, short="Inversion")
    t.subheading("% usage")
    source, short = "summer billing records", "{Element} share"
    shares = blocks.input("{element}.share", labels, units.SHARE, source, group=group, short=short)

    t = table.across(classes.with_load, "cost of the generation obligation").workings
    cost = t.by(SEASON).line(
        "capacity_cost.{season}", "{Season} capacity cost", gen * price * days, units.DOLLARS
    )

    check_obligations(book, load, gen, days, months)
    # Two shares printed to a hundredth of a percent can miss 100% by that much, and no more.
    book.checks.require(
        "block_shares.{class}",
        "{Class}'s block shares add to 100%, within printed rounding",
        rounded(absolute(total(shares, BLOCKS) - 1), 8) <= as_term(1) / _HUNDRED / _HUNDRED,
        "Change both shares together.",
        by=[classes.blocked],
    )
    return Obligations(gen, trans, days, months, yearly, price, cost, inversion, shares)


def _block_labels(settings: RecoSettings) -> tuple[str, str]:
    """With their limit, where every class has the same."""
    limits = {c.block_limit for c in settings.classes if c.summer_blocks}
    if len(limits) != 1 or not (kwh := limits.pop()):
        return "Block 1", "Block 2"
    return f"Block 1 (0-{kwh:,} kWh/month)", f"Block 2 (>{kwh:,} kWh/month)"


def table_11(book: Book, load: Load, owed: Obligations, peak_share: Term) -> tuple[PerMwh, Term]:
    """Returns the time-of-day classes' generation cost for each on-peak MWh too."""
    classes = load.classes
    title = "Summary of Obligation Costs Expressed as $/MWh @ customer (for non-demand rates only)"
    t = numbered(book, "11", title).across(classes.non_demand)
    obligation = classes.of_own_load(owed.transmission).only(classes.non_demand)
    cost = ratio(obligation * owed.transmission_price * units.ONE_YEAR, load.annual)
    trans = t.line("trans", "Transmission Obl - all months", cost, PER_MWH, short="Transmission")

    t.subheading("Generation Obl")
    capacity = classes.of_own_load(owed.capacity_cost).only(classes.non_demand)
    cost = ratio(total(capacity, SEASON), load.annual)
    annual = t.line("gen.annual", "per annual MWh", cost, PER_MWH, short="Annual generation")
    cost = ratio(capacity, load.mwh)
    seasonal = t.by(SEASON).line(
        "gen.{season}", "per {season} MWh", cost, PER_MWH, short="{Season} generation"
    )

    on_peak = t.workings.by(SEASON).line(
        "gen.{season}.on_peak",
        "{Season} peak generation",
        ratio(seasonal.only(classes.time_of_day), peak_share),
        PER_MWH,
        remark="All of the cost falls on the peak",
    )
    return PerMwh(trans, annual, seasonal), on_peak
