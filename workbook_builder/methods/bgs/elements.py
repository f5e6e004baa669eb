"""Billing elements (all hours, peak, off-peak, blocks), and the revenue that they bring in."""

import operator
from collections.abc import Mapping
from functools import reduce

from workbook_builder.methods.bgs.seasons import SEASONS
from workbook_builder.model.terms import Term, as_term

ALL, ON_PEAK, OFF_PEAK, BLOCK_1, BLOCK_2 = "all", "on_peak", "off_peak", "block_1", "block_2"
PERIODS = {ON_PEAK: "on-peak", OFF_PEAK: "off-peak"}
BLOCKS = {BLOCK_1: "block 1", BLOCK_2: "block 2"}
ELEMENTS = {ALL: "all hours", **PERIODS, **BLOCKS}

# For each season, each element's value for the classes that have that element.
ByElement = dict[str, dict[str, Term]]


def element_label(season: str, element: str) -> str:
    return f"{SEASONS[season]} {ELEMENTS[element]}"


def by_element() -> ByElement:
    return {season: {} for season in SEASONS}


def add_to(values: ByElement, season: str, element: str, term: Term) -> None:
    """Join more classes to an element."""
    values[season][element] = values[season].get(element, as_term({})) | term


def with_blocks(multipliers: Mapping[str, Term], constants: Mapping[str, Term]) -> dict[str, Term]:
    """A season's multipliers, and for each block its class's all-hours one."""
    blocks = {b: multipliers[ALL].only(constants[b]) for b in BLOCKS if b in constants}
    return {**multipliers, **blocks}


def billed(rates: Mapping[str, Term], volumes: Mapping[str, Term]) -> Term:
    """For each class, rate times volume, summed over the elements in which it has a volume."""
    products: dict[str, list[Term]] = {}
    for element, volume in volumes.items():
        for key in volume:
            products.setdefault(key, []).append(rates[element][key] * volume[key])
    return as_term({key: reduce(operator.add, terms) for key, terms in products.items()})


def plus(term: Term, extra: Term) -> Term:
    """`term`, with `extra` added for the classes that have it."""
    shared = [key for key in term if key in extra]
    return term | (term.only(shared) + extra.only(shared))
