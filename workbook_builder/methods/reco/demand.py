"""Table 12's demand charges: one derived from the capacity cost, or blocks given as inputs."""

from typing import NamedTuple

from workbook_builder.methods.bgs.load import LOAD
from workbook_builder.methods.bgs.obligations import CAPACITY
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.reco.settings import RecoSettings
from workbook_builder.model.axes import Axis
from workbook_builder.model.book import Book
from workbook_builder.model.functions import ratio, rounded, smallest, total
from workbook_builder.model.lines import Lines
from workbook_builder.model.tables import Block
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, KW_MONTHS, SHARE

GEN_COST = "PLUS: Gen Cost (per kW of Billed Demand/Month)"


class DemandCharges(NamedTuple):
    """`shares` are each charge's share of the billed `kw`, where there are blocks."""

    charges: Lines
    kw: Term
    shares: Term | None
    revenue: Term


def average_charge(settings: RecoSettings, charges: Term, shares: Term | None) -> Term:
    return total(charges if shares is None else shares * charges, settings.demand_charges)


def demand_charges(book: Book, t: Block, settings: RecoSettings, capacity: Term) -> DemandCharges:
    classes, blocks, axis = settings.roster.demand, settings.kw_blocks, settings.demand_charges
    unit = settings.demand_unit
    source = "the season's monthly billed demands, added up"
    kw = t.workings.by(SEASON).input(
        "{season}.billed_kw", "{Season} billed kW", KW_MONTHS, source, group=LOAD
    )
    t.subheading(GEN_COST)
    each, key, shares = t.by(SEASON, axis), "{season}.{charge}", None
    if blocks:
        source, short = "set outside this workbook", "{Season} charge, {charge}"
        charges = each.input(key, "{season}, {charge}", unit, source, group=CAPACITY, short=short)
        shares = _shares(t.workings, blocks).under(axis) if classes else None
    else:
        charge = rounded(ratio(capacity.only(classes), kw), unit.places)
        charges = each.line(key, "{season}", charge, unit, short="{Season} Gen Cost")
    each, revenue = t.workings.by(SEASON), average_charge(settings, charges, shares) * kw
    revenue = each.line("{season}.demand_revenue", "{Season} demand revenue", revenue, DOLLARS)
    if classes:
        book.checks.caution(
            "billed_kw",
            "Every demand class has billed kW in both seasons",
            smallest(*kw.singles()) > 0,
            "With none, no charge recovers the class's capacity cost.",
        )
    return DemandCharges(charges, kw, shares, revenue)


def _shares(t: Block, blocks: Axis) -> Term:
    """An input for each block but the last, which takes the rest."""
    key, label, last = "{block}_share", "{Block} share", blocks.each()[-1]
    given = t.by(blocks.without(last)).input(
        key, label, SHARE, "its share of billed kW", group=LOAD
    )
    rest = 1 - total(given, blocks) if given.lines else 1
    return given | t.by(last).line(key, label, rest, SHARE)
