"""Tables 4 to 6, 11 and 17: zone prices, losses, ancillary costs and the energy supplied."""

from workbook_builder.methods.bgs.elements import OFF_PEAK, ON_PEAK, PERIODS
from workbook_builder.methods.bgs.energy import (
    ADDER_PRICE,
    ANCILLARY,
    BASIS,
    FORWARD_PRICE,
    FORWARDS,
    OFF_ON_RATIO,
)
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.seasons import MONTH, SEASON, YEAR
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.methods.pseg.settings import FACTORS_PART
from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded, sumproduct, total
from workbook_builder.model.tables import Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import FACTOR, MWH, PER_MWH, SHARE

_LOSS = SHARE.shown(4).within(0, 0.5)
_EXPANSION = FACTOR.shown(6)


def table_4(book: Book) -> Term:
    title = "Forward prices, energy only, at the bulk system"
    table = book.table("4", title, part=FACTORS_PART, group=FORWARDS)
    t = table.down(SEASON, file="table-4-ratios", heading="Season")
    off_on = t.input("off_on_ratio", "Off/on-peak ratio", OFF_ON_RATIO, "past hub prices")
    t = table.down(MONTH, file="table-4-forward-prices", heading="Month")
    on_peak = t.input("on_peak", "Hub on-peak", FORWARD_PRICE, "PJM West forwards")
    off_peak = t.line("off_peak", "Hub off-peak", on_peak * off_on.under(MONTH), PER_MWH.shown(3))
    return on_peak.under(ON_PEAK) | off_peak.under(OFF_PEAK)


def table_5(book: Book, hub: Term) -> Term:
    table = book.table("5", "Congestion factors, hub to zone", part=FACTORS_PART, group=FORWARDS)
    each = table.down(SEASON, file="table-5-congestion", heading="Season").by(PERIODS)
    congestion = each.input("{element}", "Congestion {element}", BASIS, "past zone and hub prices")
    each = table.down(MONTH, "Zone prices (not printed in the filing)").by(PERIODS)
    return each.line("{element}", "Zone {element}", hub * congestion.under(MONTH), PER_MWH)


def table_6(book: Book, classes: Classes) -> tuple[Term, Term]:
    """Expansion factors from the meter: to the bulk system, and to the transmission nodes."""
    table = book.table("6", "Losses", part=FACTORS_PART)
    t = table.singles()
    delivery = t.input("delivery_loss", "Delivery loss", _LOSS, "the tariff, secondary voltage")
    pjm = t.input("pjm_loss", "PJM loss", _LOSS, "PJM's high-voltage losses and inadvertent energy")
    marginal = t.input("marginal_loss", "Marginal loss", _LOSS.shown(5), "the zone's hourly mean")

    t = table.across(classes.all, "From the meter to the bulk system")
    loss = t.line("bulk.loss", "Bulk loss", 1 - (1 - delivery) * (1 - pjm), _LOSS)
    bulk = t.line("bulk.expansion", "Bulk expansion", 1 / (1 - loss), _EXPANSION)
    t.line("bulk.inverse", "Bulk inverse", 1 - loss, _EXPANSION)

    t = table.across(classes.all, "From the meter to transmission nodes")
    loss = t.line("node.loss", "Node loss", rounded(1 - (1 - delivery) / (1 - marginal), 7), _LOSS)
    node = t.line("node.expansion", "Node expansion", 1 / (1 - loss), _EXPANSION)
    t.line("node.inverse", "Node inverse", 1 - loss, _EXPANSION)
    return bulk, node


def table_11(book: Book) -> Line:
    title = "Ancillary services and renewable power cost"
    t = book.table("11", title, part=FACTORS_PART, group=ANCILLARY).singles()
    services = t.input("ancillary", "Ancillary services", ADDER_PRICE, "the company's estimate")
    renewable = t.input("renewable", "Renewable cost", ADDER_PRICE, "the company's estimate")
    return t.line("total", "Ancillary and renewable cost", services + renewable, PER_MWH)


def table_17(book: Book, load: Load, expansion: Term) -> Term:
    """For each season, and for the year."""
    t = book.table("17", "Supplier energy at transmission nodes", part=FACTORS_PART).singles()
    at_nodes = sumproduct(load.mwh, expansion, over=load.classes.all)
    mwh = t.by(SEASON).line("{season}", "{Season} node MWh", at_nodes, MWH)
    return mwh | t.line("total", "Total node MWh", total(mwh, SEASON), MWH).under(YEAR)
