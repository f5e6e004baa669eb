"""Billing elements: all hours, the two periods of the day, and the two blocks of summer usage."""

from workbook_builder.model.axes import Axis
from workbook_builder.model.functions import total
from workbook_builder.model.terms import Term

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
