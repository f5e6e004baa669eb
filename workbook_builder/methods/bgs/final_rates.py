"""The final rates side by side, as the Summary and the tariff sheets list them."""

from collections.abc import Mapping
from dataclasses import dataclass

from workbook_builder.methods.bgs.elements import ALL, BLOCKS, ELEMENTS, PERIODS, ByElement
from workbook_builder.methods.bgs.seasons import SEASONS
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.model.functions import entered, rounded, when
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import Unit

EX_SUT, WITH_SUT = "ex_sut", "with_sut"
TAX_WORDS = {EX_SUT: "before tax", WITH_SUT: "with tax"}
NOT_ENTERED = "not entered"


@dataclass(frozen=True)
class RateLines:
    """One row for each class and element, with its rate in each season."""

    labels: dict[str, str]
    seasonal: dict[str, Term]


def rate_lines(rates: ByElement, classes: Classes, keys: list[str] | None = None) -> RateLines:
    """Where a season has no blocks, both blocks take its all-hours rate."""
    rows = {
        f"{key}.{element}": (key, element)
        for key in (classes.names if keys is None else keys)
        for element in _elements_of(key, classes)
    }
    labels = {
        row: classes.names[key] + ("" if element == ALL else f" {ELEMENTS[element]}")
        for row, (key, element) in rows.items()
    }
    seasonal = {
        season: as_term(
            {
                row: rates[season].get(element, rates[season][ALL])[key]
                for row, (key, element) in rows.items()
            }
        )
        for season in SEASONS
    }
    return RateLines(labels, seasonal)


def _elements_of(key: str, classes: Classes) -> list[str]:
    if key in classes.time_of_day:
        return list(PERIODS)
    return list(BLOCKS) if key in classes.blocked else [ALL]


def rate_columns(t: Block, seasonal: Mapping[str, Term], tax: str, unit: Unit) -> dict[str, Line]:
    return {
        season: t.line(f"{season}.{tax}", f"{name} {TAX_WORDS[tax]}", seasonal[season], unit)
        for season, name in SEASONS.items()
    }


def taxed(rate: Term, tax: Term, places: int) -> Term:
    return rounded(rate * (1 + tax), places)


def optional_rates(t: Block, unit: Unit, source: str, tax: Term) -> None:
    """Seasonal rates that the filing leaves blank: inputs before tax, and the taxed rates."""
    inputs = {
        season: t.input(f"{season}.{EX_SUT}", f"{name} before tax", unit, source, optional=True)
        for season, name in SEASONS.items()
    }
    with_tax = {s: when(entered(r), taxed(r, tax, unit.places), 0) for s, r in inputs.items()}
    rate_columns(t, with_tax, WITH_SUT, unit.zero_as(NOT_ENTERED))
