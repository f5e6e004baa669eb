"""Tables 10 and 12: obligations, their prices and the summer blocks."""

from workbook_builder.methods.bgs import obligations
from workbook_builder.methods.bgs.elements import BLOCK_1, BLOCK_2, ON_PEAK
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.obligations import CALENDAR, Obligations, PerMwh
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.pseg.rows import block_labels, numbered
from workbook_builder.methods.pseg.settings import PsegSettings
from workbook_builder.model import units
from workbook_builder.model.axes import Axis
from workbook_builder.model.book import Book
from workbook_builder.model.functions import mean, ratio, rounded, total
from workbook_builder.model.tables import Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import PER_MW_DAY, PER_MWH

_MW = units.MW.shown(1)
_SHARE = units.SHARE.shown(1)
_TRUE_UP = PER_MW_DAY.within(-1e6, 1e6).usually(-3000, 3000).stated_exactly()
_INVERSION = units.CENTS_PER_KWH.shown(4).within(-100, 100).usually(-8, 8)


def table_10(book: Book, settings: PsegSettings, load: Load) -> tuple[Obligations, Line]:
    """Returns each delivery year's capacity price too."""
    classes = load.classes
    title = "Generation & Transmission Obligations and Costs and Other Adjustments"
    about = "Obligations leave out the customers on BGS-CIEP. Costs are market estimates."
    table = numbered(book, "10", title, about, obligations.CAPACITY)
    t, source = table.across(classes.all, file="table-10-obligations"), "PJM peak load shares"
    gen = t.input("gen_obl", "Gen Obl - MW", _MW, source, short="Gen Obl").totalled()
    label, group = "Trans Obl - MW", obligations.TRANSMISSION
    trans = t.input("trans_obl", label, _MW, source, group=group, short="Trans Obl").totalled()

    t = table.across(SEASON, "# of Months and Days used in this analysis")
    days = t.input("days", "# of days", units.DAYS, "the calendar", group=CALENDAR).totalled()
    months = t.input("months", "# of months", units.MONTHS, "the calendar", group=CALENDAR)
    months.totalled()

    t = table.singles("Transmission Cost")
    unit, source = units.PER_MW_YEAR.shown(2), "zero while transmission is charged separately"
    rate = t.input("trans_cost", "year round", unit, source, group=group, short="Transmission Cost")

    term = range(settings.year, settings.year + settings.auctions)
    years = Axis("year", {str(year): f"{year}/{year + 1}" for year in term})
    t = table.across(years, "capacity over the auction's term").workings
    source = "PJM's auction result, or else the proxy price"
    yearly = t.input("capacity_price", "Yearly capacity price", PER_MW_DAY, source)

    t = table.down(SEASON, "Generation Capacity cost", prefix="capacity.")
    base = t.line("base", "Base Capacity", rounded(mean(yearly), 2), PER_MW_DAY)
    true_up = t.input("true_up", "Capacity Proxy True Up", _TRUE_UP, "any proxy price true-up")
    price = t.line("total", "Total Capacity", base + true_up, PER_MW_DAY)
    each = table.across(classes.all, "cost of the generation obligation").workings.by(SEASON)
    cost = gen * price * days
    cost = each.line("capacity_cost.{season}", "{Season} capacity cost", cost, units.DOLLARS)

    t = table.across(classes.blocked, "% usage in Summer Blocks", file="table-10-summer-blocks")
    blocks, source = block_labels(settings), "summer billing records"
    group = obligations.SUMMER_BLOCKS
    first = t.input("block_1_share", blocks[0], _SHARE, source, group=group, short="Block 1 share")
    second = t.line("block_2_share", blocks[1], 1 - first, _SHARE, short="Block 2 share")
    label, source = "Required summer inversion", "the gap between the current tariff's blocks"
    inversion = t.input("inversion", label, _INVERSION, source, group=group, short="Inversion")

    obligations.check_obligations(book, load, gen, days, months)
    shares = first.under(BLOCK_1) | second.under(BLOCK_2)
    return Obligations(gen, trans, days, months, rate, price, cost, inversion, shares), yearly


def table_12(book: Book, load: Load, annual_peak_mwh: Term, owed: Obligations) -> PerMwh:
    classes = load.classes
    title = "Summary of Obligation Costs Expressed as $/MWh @ customer (for non-demand rates only)"
    table = numbered(book, "12", title)
    t = table.across(classes.non_demand)
    mwh, annual = load.mwh | load.billing_mwh[ON_PEAK], load.annual | annual_peak_mwh
    capacity = owed.capacity_cost.only(classes.non_demand)
    a_year = owed.transmission.only(classes.non_demand) * owed.transmission_price * units.ONE_YEAR
    label = "Transmission Obl - all months"
    transmission = t.line("trans", label, ratio(a_year, annual), PER_MWH, short="Trans Obl")
    t.subheading("Generation Obl")
    per_mwh = ratio(total(capacity, SEASON), annual)
    generation = t.line("gen.annual", "per annual MWh", per_mwh, PER_MWH, short="Annual Gen Obl")
    label, per_mwh = "recovery per {season} MWh", ratio(capacity, mwh)
    seasonal = t.by(SEASON).line("gen.{season}", label, per_mwh, PER_MWH)
    if on_peak := classes.non_demand.without(classes.flat):
        table.remarks.append(f"For {', '.join(on_peak.values())}, these are per on-peak MWh only.")
    return PerMwh(transmission, generation, seasonal)
