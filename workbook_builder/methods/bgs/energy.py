"""The cost of energy by season and PJM period, and the units of the prices behind it."""

from typing import NamedTuple

from workbook_builder.methods.bgs.elements import ALL, PERIODS, all_hours, by_period, set_in
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.seasons import MONTH, SEASON
from workbook_builder.model.axes import Axis
from workbook_builder.model.functions import ratio, sumproduct, total
from workbook_builder.model.tables import Line, Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, FACTOR, PER_MWH, SHARE, THOUSANDS

FORWARD_PRICE = PER_MWH.usually(12, 1000)
ADDER_PRICE = PER_MWH.within(0, 1000)
OFF_ON_RATIO = FACTOR.within(0, 3)
BASIS = SHARE.shown(0).within(0, 3)
FORWARDS = "Forward prices"
ANCILLARY = "Ancillary and renewable costs"

_PJM_PERIODS = PERIODS | {"on_peak": "PJM on pk", "off_peak": "PJM off pk"}
# Winter is two runs of months, and a formula for both at once would be too long to read.
_RUN = Axis("run", {"jan_may": "Jan-May", "jun_sep": "Jun-Sep", "oct_dec": "Oct-Dec"}).within(
    SEASON, {"jan_may": "winter", "jun_sep": "summer", "oct_dec": "winter"}
)
_MONTH = MONTH.within(
    _RUN, dict(zip(MONTH, 5 * ["jan_may"] + 4 * ["jun_sep"] + 3 * ["oct_dec"], strict=True))
)


class EnergyCosts(NamedTuple):
    """By season, element and class; the year's by class; and the whole system's."""

    seasonal: Term
    annual: Line
    system: Line


def dollar_costs(table: Table, load: Load, prices: Term, expansion: Term, year: str) -> EnergyCosts:
    """Each month's sales at each period's price, with losses. `year` is the Annual row's key."""
    t = table.across(load.classes.with_load)
    at_bulk = sumproduct(load.sales, by_period(load.pjm_share), prices, over=_MONTH, by=_RUN)
    at_bulk = t.workings.by(PERIODS, _RUN).line(
        "{run}.{element}", "{Run} {element} before losses", at_bulk, DOLLARS
    )
    with_losses = (total(at_bulk, _RUN, by=SEASON) * expansion).to(THOUSANDS)
    with t.grouped_by(SEASON):
        cost = t.by(SEASON, ALL).reserve(
            "{season}.all", "{Season} - all hrs", THOUSANDS, short="{Season} all hrs"
        )
        periods = set_in(t, _PJM_PERIODS, with_losses, THOUSANDS)
    cost.define(total(periods, PERIODS))
    annual = t.line(year, "Annual", total(cost[ALL], SEASON), THOUSANDS)
    system = table.singles().line("system", "System Total", total(annual), THOUSANDS)
    return EnergyCosts(cost | periods, annual, system)


def costs_per_mwh(table: Table, load: Load, dollars: EnergyCosts) -> EnergyCosts:
    t = table.across(load.classes.with_load)
    per_mwh = ratio(dollars.seasonal.to(DOLLARS), load.mwh.under(ALL) | load.pjm_mwh)
    with t.grouped_by(SEASON):
        cost = all_hours(t, per_mwh, PER_MWH) | set_in(t, _PJM_PERIODS, per_mwh, PER_MWH)
    per_mwh = ratio(dollars.annual.to(DOLLARS), load.annual)
    annual = t.line(dollars.annual.key, "Annual", per_mwh, PER_MWH)
    per_mwh = dollars.system.to(DOLLARS) / load.annual.total
    system = table.singles().line("system", "System Total", per_mwh, PER_MWH)
    return EnergyCosts(cost, annual, system)
