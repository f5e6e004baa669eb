"""Tables 4 to 6, 11 and 17: zone prices, losses, ancillary costs and the energy supplied."""

from dataclasses import dataclass

from workbook_builder.methods.bgs.elements import OFF_PEAK, ON_PEAK, PERIODS
from workbook_builder.methods.bgs.energy import (
    ADDER_PRICE,
    ANCILLARY,
    BASIS,
    FORWARD_PRICE,
    FORWARDS,
    OFF_ON_RATIO,
)
from workbook_builder.methods.bgs.load import Load, both_seasons
from workbook_builder.methods.bgs.season_costs import YEAR
from workbook_builder.methods.bgs.seasons import SEASONS, monthly
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.methods.months import MONTHS
from workbook_builder.methods.pseg.settings import FACTORS_PART
from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded, sumproduct
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import FACTOR, MWH, PER_MWH, SHARE

_LOSS = SHARE.shown(4).within(0, 0.5)
_EXPANSION = FACTOR.shown(6)


@dataclass(frozen=True)
class Losses:
    """Expansion factors from the meter: to the bulk system, and to the transmission nodes."""

    bulk: Line
    node: Line


def zone_prices(book: Book) -> dict[str, Term]:
    title = "Forward prices, energy only, at the bulk system"
    table = book.table("4", title, part=FACTORS_PART, group=FORWARDS)
    t = table.down(SEASONS, file="table-4-ratios", heading="Season")
    off_on = t.input("off_on_ratio", "Off/on-peak ratio", OFF_ON_RATIO, "past hub prices")
    t = table.down(MONTHS, file="table-4-forward-prices", heading="Month")
    on_peak = t.input(ON_PEAK, "Hub on-peak", FORWARD_PRICE, "PJM West forwards")
    off_peak = t.line(OFF_PEAK, "Hub off-peak", on_peak * monthly(off_on), PER_MWH.shown(3))

    table = book.table("5", "Congestion factors, hub to zone", part=FACTORS_PART, group=FORWARDS)
    t = table.down(SEASONS, file="table-5-congestion", heading="Season")
    congestion = {
        period: t.input(period, f"Congestion {words}", BASIS, "past zone and hub prices")
        for period, words in PERIODS.items()
    }
    t = table.down(MONTHS, "Zone prices (not printed in the filing)")
    return {
        period: t.line(
            period, f"Zone {PERIODS[period]}", hub * monthly(congestion[period]), PER_MWH
        )
        for period, hub in {ON_PEAK: on_peak, OFF_PEAK: off_peak}.items()
    }


def losses_table(book: Book, classes: Classes) -> Losses:
    table = book.table("6", "Losses", part=FACTORS_PART)
    t = table.singles()
    delivery = t.input("delivery_loss", "Delivery loss", _LOSS, "the tariff, secondary voltage")
    pjm = t.input("pjm_loss", "PJM loss", _LOSS, "PJM's high-voltage losses and inadvertent energy")
    marginal = t.input("marginal_loss", "Marginal loss", _LOSS.shown(5), "the zone's hourly mean")
    t = table.across(classes.names, "From the meter to the bulk system")
    bulk = _expansion(t, "bulk", 1 - (1 - delivery) * (1 - pjm))
    t = table.across(classes.names, "From the meter to transmission nodes")
    return Losses(bulk, _expansion(t, "node", rounded(1 - (1 - delivery) / (1 - marginal), 7)))


def _expansion(t: Block, level: str, loss: Term) -> Line:
    name = level.capitalize()
    loss = t.line(f"{level}.loss", f"{name} loss", loss, _LOSS)
    expansion = t.line(f"{level}.expansion", f"{name} expansion", 1 / (1 - loss), _EXPANSION)
    t.line(f"{level}.inverse", f"{name} inverse", 1 - loss, _EXPANSION)
    return expansion


def ancillary_table(book: Book) -> Line:
    title = "Ancillary services and renewable power cost"
    t = book.table("11", title, part=FACTORS_PART, group=ANCILLARY).singles()
    services = t.input("ancillary", "Ancillary services", ADDER_PRICE, "the company's estimate")
    renewable = t.input("renewable", "Renewable cost", ADDER_PRICE, "the company's estimate")
    return t.line("total", "Ancillary and renewable cost", services + renewable, PER_MWH)


def supplier_energy_table(book: Book, load: Load, losses: Losses) -> dict[str, Line]:
    t = book.table("17", "Supplier energy at transmission nodes", part=FACTORS_PART).singles()
    mwh = {
        season: t.line(season, f"{name} node MWh", sumproduct(load.mwh[season], losses.node), MWH)
        for season, name in SEASONS.items()
    }
    return mwh | {YEAR: t.line(YEAR, "Total node MWh", both_seasons(mwh), MWH)}
