"""Billing elements: all hours, the two periods of the day, and the two blocks of summer usage."""

from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.model.axes import Axis
from workbook_builder.model.functions import total
from workbook_builder.model.lines import Lines
from workbook_builder.model.tables import Block
from workbook_builder.model.terms import Term
from workbook_builder.model.units import Unit

ALL = Axis("element", {"all": "All hours"})
PERIODS = Axis("element", {"on_peak": "On-peak", "off_peak": "Off-peak"})
BLOCKS = Axis("element", {"block_1": "Block 1", "block_2": "Block 2"})
ELEMENT = ALL | PERIODS | BLOCKS
ON_PEAK, OFF_PEAK = PERIODS.each()
BLOCK_1, BLOCK_2 = BLOCKS.each()


def by_period(peak_share: Term) -> Term:
    """An on-peak share, as each period's share."""
    return peak_share.under(ON_PEAK) | (1 - peak_share).under(OFF_PEAK)


def with_blocks(multipliers: Term, constants: Term) -> Term:
    """Each block that has a constant takes its class's all-hours multiplier."""
    return multipliers | multipliers[ALL].under(BLOCKS).only(constants)


def billed(volumes: Term, rates: Term) -> Term:
    """By season and class. Every element that has a volume must have a rate."""
    return total(volumes * rates, ELEMENT)


def all_hours(t: Block, value: Term, unit: Unit, short: str = "{Season} all hrs") -> Lines:
    """A row for each season. In a note, the label's dash would read as a minus sign."""
    return t.by(SEASON, ALL).line("{season}.all", "{Season} - all hrs", value, unit, short=short)


def set_in(t: Block, elements: Axis, value: Term, unit: Unit) -> Lines:
    """The rows for periods or blocks, which are set in under their season's."""
    return t.by(SEASON, elements).line(
        "{season}.{element}", "{Element}", value, unit, indent=True, short="{Season} {Element}"
    )
