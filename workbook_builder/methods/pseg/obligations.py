"""Tables 10 and 12: obligations, their prices and the summer blocks; and the assumptions."""

from workbook_builder.methods.bgs.elements import BLOCK_1, BLOCK_2, ON_PEAK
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
from workbook_builder.methods.pseg.settings import FACTORS_PART, PsegSettings
from workbook_builder.model import units
from workbook_builder.model.book import Book
from workbook_builder.model.functions import mean, ratio, rounded, total
from workbook_builder.model.tables import Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import PER_MW_DAY, PER_MWH

_MW = units.MW.shown(1)
_SHARE = units.SHARE.shown(1)
_TRUE_UP = PER_MW_DAY.within(-1e6, 1e6).usually(-3000, 3000).stated_exactly()
_INVERSION = units.CENTS_PER_KWH.shown(4).within(-100, 100).usually(-8, 8)


def table_10(book: Book, settings: PsegSettings, load: Load) -> Obligations:
    classes = load.classes
    title = "Generation and transmission obligations, costs and other adjustments"
    table = book.table("10", title, part=FACTORS_PART, group=CAPACITY)
    t = table.across(classes.all, "Obligations", file="table-10-obligations")
    source = "PJM peak load shares"
    gen = t.input("gen_obl", "Generation obligation", _MW, source).totalled()
    trans = t.input(
        "trans_obl", "Transmission obligation", _MW, source, group=TRANSMISSION
    ).totalled()

    t = table.across(SEASON, "The delivery year")
    days = t.input("days", "Days", units.DAYS, "the calendar", group=CALENDAR).totalled()
    months = t.input("months", "Months", units.MONTHS, "the calendar", group=CALENDAR).totalled()

    t = table.singles("Transmission")
    unit, source = units.PER_MW_YEAR.shown(2), "zero while transmission is charged separately"
    trans_price = t.input("trans_cost", "Transmission price", unit, source, group=TRANSMISSION)

    term = range(settings.year, settings.year + settings.auctions)
    t = table.across({str(y): f"From June {y}" for y in term}, "Capacity over the auction's term")
    source = "PJM's auction result, or the proxy price where there is none yet"
    yearly = t.input("capacity_price", "Yearly capacity price", PER_MW_DAY, source)

    t = table.down(SEASON, "Generation capacity price", prefix="capacity.")
    base = t.line("base", "Base", rounded(mean(yearly), 2), PER_MW_DAY)
    true_up = t.input("true_up", "True-up", _TRUE_UP, "any proxy price true-up")
    price = t.line("total", "Capacity price", base + true_up, PER_MW_DAY)

    t = table.across(classes.all, "Cost of the generation obligation")
    cost = t.by(SEASON).line(
        "capacity_cost.{season}", "{Season} capacity cost", gen * price * days, units.DOLLARS
    )

    t = table.across(classes.blocked, "Summer blocks", file="table-10-summer-blocks")
    source = "summer billing records"
    first = t.input("block_1_share", "Block 1 share", _SHARE, source, group=SUMMER_BLOCKS)
    second = t.line("block_2_share", "Block 2 share", 1 - first, _SHARE)
    source = "the current tariff's blocks"
    inversion = t.input("inversion", "Inversion", _INVERSION, source, group=SUMMER_BLOCKS)

    check_obligations(book, load, gen, days, months)
    shares = first.under(BLOCK_1) | second.under(BLOCK_2)
    return Obligations(gen, trans, days, months, trans_price, price, cost, inversion, shares)


def table_12(book: Book, load: Load, annual_peak_mwh: Term, owed: Obligations) -> PerMwh:
    """A time-of-day class recovers its obligations on its on-peak MWh alone."""
    classes = load.classes
    title = "Obligation costs for each MWh at the customer, non-demand rates"
    t = book.table("12", title, part=FACTORS_PART).across(classes.all)
    mwh, annual = load.mwh | load.billing_mwh[ON_PEAK], load.annual | annual_peak_mwh
    capacity = owed.capacity_cost.only(classes.non_demand)
    a_year = owed.transmission.only(classes.non_demand) * owed.transmission_price * units.ONE_YEAR
    return PerMwh(
        t.line("trans", "Transmission", ratio(a_year, annual), PER_MWH),
        t.line("gen.annual", "Annual generation", ratio(total(capacity, SEASON), annual), PER_MWH),
        t.by(SEASON).line("gen.{season}", "{Season} generation", ratio(capacity, mwh), PER_MWH),
    )


def assumptions(book: Book, settings: PsegSettings, owed: Obligations, ancillary: Line) -> None:
    table = book.table("assumptions", "Assumptions", name="Assumptions", part=FACTORS_PART)
    t = table.across(SEASON)
    t.line("gen_cost", "Generation capacity price", owed.capacity_price, PER_MW_DAY)
    t.line("months", "Months", owed.months, units.MONTHS)
    t = table.singles()
    t.repeat(owed.transmission_price, key="trans_cost")
    t.repeat(ancillary, key="ancillary")
    table.remarks += settings.assumptions
