"""Tables 4 to 6, 11 and 17: zone prices, losses, ancillary costs and the energy supplied."""

from workbook_builder.methods.bgs import energy
from workbook_builder.methods.bgs.elements import OFF_PEAK, ON_PEAK, PERIODS
from workbook_builder.methods.bgs.energy import ADDER_PRICE, BASIS, FORWARD_PRICE, OFF_ON_RATIO
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.seasons import MONTH, SEASON, YEAR
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.methods.pseg.rows import numbered
from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded, sumproduct, total
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import FACTOR, MWH, PER_MWH, SHARE

_LOSS = SHARE.shown(4).within(0, 0.5)


def table_4(book: Book) -> Term:
    title, about = "Forwards Prices - Energy Only @ bulk system", "PJM's losses are not included."
    table = numbered(book, "4", title, about, energy.FORWARDS)
    t = table.down(MONTH, file="table-4-forward-prices", heading="Month")
    seasons = table.down(SEASON, "On/Off Peak Ratios", file="table-4-ratios", heading="Season")
    average = seasons.input("off_on_ratio", "Average ratio", OFF_ON_RATIO, "past hub prices")
    on_peak = t.input("on_peak", "On-Peak", FORWARD_PRICE, "NYMEX forwards for PJM West")
    off_on = t.line("off_on_ratio", "Off/On Pk LMP ratio", average.under(MONTH), OFF_ON_RATIO)
    off_peak = t.line("off_peak", "Resulting Off-Peak", on_peak * off_on, PER_MWH.shown(3))
    return on_peak.under(ON_PEAK) | off_peak.under(OFF_PEAK)


def table_5(book: Book, hub: Term) -> Term:
    table = numbered(book, "5", "Zone to Western Hub Basis Differential", group=energy.FORWARDS)
    t = table.down(MONTH)
    seasons = table.down(SEASON, "Congestion Factors", file="table-5-congestion", heading="Season")
    source = "past zone and hub prices"
    average = seasons.by(PERIODS).input("{element}", "Average {element}", BASIS, source)
    each, labels, factor = t.by(PERIODS), ("On-Peak", "Off-Peak"), average.under(MONTH)
    factor = each.line("{element}.factor", labels, factor, BASIS, short="{Element} factor")
    return t.workings.by(PERIODS).line("{element}", "Zone {element}", hub * factor, PER_MWH)


def table_6(book: Book, classes: Classes) -> tuple[Term, Term]:
    """Expansion factors from the meter: to the bulk system, and to the transmission nodes."""
    table = numbered(book, "6", "Losses", "Every class is served at secondary voltage.")
    t = table.singles("the losses behind these factors").workings
    delivery = t.input("delivery_loss", "Delivery loss", _LOSS, "the tariff, secondary voltage")
    pjm = t.input("pjm_loss", "PJM loss", _LOSS, "PJM's high-voltage losses and inadvertent energy")
    marginal = t.input("marginal_loss", "Marginal loss", _LOSS.shown(5), "the zone's hourly mean")

    t = table.across(classes.all, "from meter to bulk system (includes Delivery & PJM EHV losses)")
    bulk = _loss_rows(t, "bulk", 1 - (1 - delivery) * (1 - pjm))
    includes = "includes Delivery less mean hourly PJM marginal losses"
    t = table.across(classes.all, f"from meter to transmission node ({includes})")
    node = _loss_rows(t, "node", rounded(1 - (1 - delivery) / (1 - marginal), 7))
    return bulk, node


def _loss_rows(t: Block, key: str, loss: Term) -> Term:
    name, unit = key.capitalize(), FACTOR.shown(6)
    loss = t.line(f"{key}.loss", "Loss Factors", loss, _LOSS, short=f"{name} loss")
    label, short = "Expansion Factor", f"{name} expansion"
    expansion = t.line(f"{key}.expansion", label, 1 / (1 - loss), unit, short=short)
    t.line(f"{key}.inverse", "1 / Expansion Factor", 1 / expansion, unit)
    return expansion


def table_11(book: Book) -> Line:
    title, about = "Ancillary Services & Renewable Power Cost", "For each MWh at the bulk system."
    t = numbered(book, "11", title, about, energy.ANCILLARY).singles()
    services = t.input("ancillary", "Ancillary Services", ADDER_PRICE, "the company's estimate")
    renewable = t.input("renewable", "Renewable Power Cost", ADDER_PRICE, "the company's estimate")
    label = "Total Ancillary Services & Renewable Power Costs"
    return t.line("total", label, services + renewable, PER_MWH, short="Ancillary & Renewable")


def table_17(book: Book, load: Load, expansion: Term) -> Term:
    """For each season, and for the year."""
    t = numbered(book, "17", "Total Supplier Energy @ transmission nodes").singles()
    at_nodes = sumproduct(load.mwh, expansion, over=load.classes.all)
    mwh = t.by(SEASON).line("{season}", "{Season}", at_nodes, MWH, short="{Season} node MWh")
    year = t.line("total", "Total", total(mwh, SEASON), MWH, short="Total node MWh")
    return mwh | year.under(YEAR)
