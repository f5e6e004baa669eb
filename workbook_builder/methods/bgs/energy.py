"""The cost of energy by season and PJM period: in dollars, and for each MWh."""

from collections.abc import Mapping
from dataclasses import dataclass

from workbook_builder.methods.bgs.elements import (
    ALL,
    OFF_PEAK,
    ON_PEAK,
    PERIODS,
    ByElement,
    by_element,
    element_label,
)
from workbook_builder.methods.bgs.load import Load, in_period
from workbook_builder.methods.bgs.seasons import MONTHS_OF, SEASONS, SUMMER, WINTER
from workbook_builder.model.book import Book
from workbook_builder.model.functions import ratio, sumproduct, total
from workbook_builder.model.tables import Line, Table
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import FACTOR, PER_MWH, SHARE, THOUSANDS

FORWARD_PRICE = PER_MWH.usually(12, 1000)
ADDER_PRICE = PER_MWH.within(0, 1000)
OFF_ON_RATIO = FACTOR.within(0, 3)
BASIS = SHARE.shown(0).within(0, 3)
FORWARDS = "Forward prices"
ANCILLARY = "Ancillary and renewable costs"


@dataclass(frozen=True)
class EnergyCosts:
    """Seasonal values, the year's by class, and the whole system's."""

    seasonal: ByElement
    annual: Line
    system: Line


def energy_tables(
    book: Book,
    load: Load,
    prices: Mapping[str, Term],
    expansion: Term,
    *,
    keys: tuple[str, str],
    annual_key: str,
    part: str,
) -> tuple[EnergyCosts, EnergyCosts]:
    """The unit costs and the dollars, in tables with these two `keys`. `prices` are by period."""
    title = "Energy-only {} at the customer, PJM periods"
    unit_table = book.table(keys[0], title.format("unit costs"), part=part)
    cost_table = book.table(keys[1], title.format("costs"), part=part)
    dollars = _dollars(cost_table, load, prices, expansion, annual_key)
    return _unit_costs(unit_table, load, dollars), dollars


def _dollars(
    table: Table, load: Load, prices: Mapping[str, Term], expansion: Term, annual_key: str
) -> EnergyCosts:
    t = table.across(load.classes.with_load)
    cost = by_element()
    for season, months in MONTHS_OF.items():
        all_hours = t.reserve(f"{season}.{ALL}", f"{element_label(season, ALL)} cost", THOUSANDS)
        cost[season][ALL] = all_hours
        for period in PERIODS:
            at_bulk_system = {
                key: sumproduct(
                    sales.only(months),
                    in_period(load.pjm_share[key].only(months), period),
                    prices[period].only(months),
                )
                for key, sales in load.sales.items()
            }
            cost[season][period] = t.line(
                f"{season}.{period}",
                f"{element_label(season, period)} cost",
                as_term(at_bulk_system) * expansion / 1000,
                THOUSANDS,
            )
        all_hours.define(cost[season][ON_PEAK] + cost[season][OFF_PEAK])
    annual = t.line(annual_key, "Annual cost", cost[SUMMER][ALL] + cost[WINTER][ALL], THOUSANDS)
    system = table.singles("All classes").line("system", "System cost", total(annual), THOUSANDS)
    return EnergyCosts(cost, annual, system)


def _unit_costs(table: Table, load: Load, dollars: EnergyCosts) -> EnergyCosts:
    classes = load.classes.with_load
    t = table.across(classes)
    unit_cost = by_element()
    for season in SEASONS:
        for element, mwh in {ALL: load.mwh[season], **load.pjm_mwh[season]}.items():
            unit_cost[season][element] = t.line(
                f"{season}.{element}",
                element_label(season, element),
                ratio(dollars.seasonal[season][element] * 1000, mwh.only(classes)),
                PER_MWH,
            )
    per_mwh = ratio(dollars.annual * 1000, load.annual.only(classes))
    annual = t.line(dollars.annual.key, "Annual average", per_mwh, PER_MWH)
    system = table.singles("All classes").line(
        "system", "System average", dollars.system * 1000 / load.annual.total, PER_MWH
    )
    return EnergyCosts(unit_cost, annual, system)
