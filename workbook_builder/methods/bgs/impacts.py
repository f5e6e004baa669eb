"""Bill impacts: the supply bills of typical customers, at present and at proposed rates."""

from typing import NamedTuple

from workbook_builder.methods.bgs.elements import ALL, BLOCK_1, BLOCK_2, ELEMENT, billed, by_period
from workbook_builder.methods.bgs.seasons import SEASON, SEASON_AND_YEAR, SUMMER, WINTER, YEAR
from workbook_builder.methods.bgs.settings import BgsSettings
from workbook_builder.model.axes import Axis
from workbook_builder.model.book import Book
from workbook_builder.model.functions import all_of, entered, ratio, rounded, smallest, total, when
from workbook_builder.model.tables import Block
from workbook_builder.model.terms import Term
from workbook_builder.model.units import COUNT, DOLLARS, KW, KWH, ONE_MONTH, SHARE, YES_NO, Unit

PRESENT_RATE, PROPOSED_RATE = "present_rate", "proposed_rate"
_RATES = Axis("rates", {"present": "Present", "proposed": "Proposed"})
_PRESENT, _PROPOSED = _RATES.each()
_KWH_RATE = ("{season}.{element}.{rates}_rate", "{Rates} {season} {element}")
_KW_RATE = ("{season}.{charge}.{rates}_rate", "{Rates} {season} demand, {charge}")
_KW_RATE_NAME = "{Rates} {season} {charge}"
_BILL, _KW = DOLLARS.shown(2), KW.shown(1)
_CHANGE, _PERCENT = _BILL.zero_as("–"), SHARE.shown(1).zero_as("–")
_PERIOD = SEASON_AND_YEAR | {"summer": "Summer month", "winter": "Winter month", "total": "Year"}


class TaxedRates(NamedTuple):
    """By season and class: `per_kwh` for each element, and `per_kw` for each of `charges`."""

    per_kwh: Term
    per_kw: Term
    charges: Axis
    kwh_unit: Unit
    kw_unit: Unit


def impacts_table(book: Book, settings: BgsSettings, months: Term, rates: TaxedRates) -> None:
    """Declared after the Summary's rates, which get its chart."""
    listed = [(customer, c.key) for c in settings.classes for customer in c.typical_customers]
    if not listed:
        return
    table = book.table(
        "impacts",
        "Bill impacts: supply bills of typical customers, with sales tax",
        name="Bill impacts",
        description="This table is not in the filing. It prices the BGS-RSCP energy and capacity "
        "charges alone, without transmission, reconciliation or delivery charges.",
        group="Bill impacts",
    )
    classes = settings.roster
    customers = Axis("customer", {c.key: c.name for c, _ in listed})
    customers = customers.within(classes.all, {c.key: key for c, key in listed})
    bills = table.across(customers, "Supply bills")
    usage = table.across(customers, "Usage in a month", file="table-impacts-customers")
    kwh, kw = _usage(usage, settings, customers, rates.charges)

    served = classes.all.only(key for _, key in listed)
    unbilled = rates.per_kwh.only(SUMMER).only(classes.blocked).only(ALL)
    per_kwh = rates.per_kwh.without(unbilled).only(served)
    per_kw = rates.per_kw.only(SEASON).only(served)
    t = table.across(served, "Rates with sales tax", file="table-impacts-present-rates")
    by_kwh, by_kw = t.by(_PRESENT, SEASON, ELEMENT), t.by(_PRESENT, SEASON, rates.charges)
    source = "the tariff now in force"
    old_kwh = by_kwh.input(*_KWH_RATE, rates.kwh_unit, source, members=per_kwh, optional=True)
    old_kw = by_kw.input(
        *_KW_RATE, rates.kw_unit, source, members=per_kw, optional=True, short=_KW_RATE_NAME
    )
    new_kwh = t.by(_PROPOSED, SEASON, ELEMENT).line(*_KWH_RATE, per_kwh, rates.kwh_unit)
    new_kw = t.by(_PROPOSED, SEASON, rates.charges).line(
        *_KW_RATE, per_kw, rates.kw_unit, short=_KW_RATE_NAME
    )
    is_known = _entered(t.workings, served, old_kwh, old_kw).under(customers).equals(1)

    each = bills.workings.by(SEASON, _RATES)
    energy = billed(kwh.under(_RATES), (old_kwh | new_kwh).under(customers)).to(DOLLARS)
    energy = each.line("{season}.{rates}.energy", "{Rates} {season} kWh charges", energy, _BILL)
    demand = total(
        kw.under(_RATES) * (old_kw | new_kw).under(_of(customers, classes.demand)), rates.charges
    )
    demand = each.line("{season}.{rates}.demand", "{Rates} {season} kW charges", demand, _BILL)
    each = table.singles("bills in a year").workings.by(SEASON)
    count = each.line("{season}.bills", "{Season} bills", months / ONE_MONTH, COUNT)

    t, each = bills, bills.by(_PERIOD)
    with t.grouped_by(_PERIOD):
        label, short = "{Season} at {rates} rates", "{Rates} {season}"
        unit = _BILL.zero_as("not entered")
        present = t.by(_PERIOD, _PRESENT).reserve("{season}.{rates}", label, unit, short=short)
        proposed = t.by(_PERIOD, _PROPOSED).reserve("{season}.{rates}", label, _BILL, short=short)
        change = when(is_known, proposed[_PROPOSED] - present[_PRESENT], 0)
        change = each.line("{season}.change", "{Season}, change", change, _CHANGE, indent=True)
        percent = ratio(change, present[_PRESENT])
        each.line("{season}.percent", "{Season}, change in %", percent, _PERCENT, indent=True)
    a_year = total((present | proposed).only(SEASON) * count, SEASON)
    amounts = rounded(energy.plus(demand), 2) | a_year.under(YEAR)
    present.define(when(is_known, amounts[_PRESENT], 0))
    proposed.define(amounts)
    table.remarks.append("A dash means no change, or that the present rates are not entered.")
    monthly = [line for pair in zip(present.lines, proposed.lines, strict=True) for line in pair]
    book.summary.blocks[0].chart("Monthly supply bills of typical customers, with tax", monthly[:4])


def _usage(t: Block, settings: BgsSettings, customers: Axis, charges: Axis) -> tuple[Term, Term]:
    """Each customer's kWh by season and element, and kW by season and charge."""
    classes = settings.roster
    each, source = t.by(SEASON), "an assumption, not a figure of the filing"
    kwh = each.input("{season}.kwh", "{Season} kWh", KWH, source)
    label, members = "{Season} on-peak share", _of(customers, classes.time_of_day)
    on_peak = each.input("{season}.peak_share", label, SHARE.shown(0), source, members=members)
    label, members = "{Season} demand, {charge}", _of(customers, classes.demand)
    each, short = t.by(SEASON, charges), "{Season} kW, {charge}"
    kw = each.input("{season}.{charge}.kw", label, _KW, source, members=members, short=short)
    blocked = _of(customers, classes.blocked)
    stated = {one.key: c.block_limit for c in settings.classes for one in c.typical_customers}
    units = {c: KWH.usually(most, most) if (most := stated[c]) else KWH for c in blocked}
    label = "Summer block limit"
    limit = t.input("block_limit", label, units, "the tariff", members=blocked)

    in_blocks = kwh.only(SUMMER).only(blocked)
    first = smallest(in_blocks, limit)
    split = (by_period(on_peak) * kwh) | first.under(BLOCK_1) | (in_blocks - first).under(BLOCK_2)
    split = t.workings.by(SEASON, ELEMENT).line(
        "{season}.{element}.kwh", "{Season} {element} kWh", split, KWH
    )
    return kwh.only(_of(customers, classes.flat)).without(in_blocks).under(ALL) | split, kw


def _of(customers: Axis, classes: Axis) -> Axis:
    return customers.only(c for c in customers if customers.parent(c, "class") in classes)


def _entered(t: Block, classes: Axis, *rates: Term) -> Term:
    """Whether a class has all its present rates, for each season and for the year."""

    def has_all(point: dict[str, str]) -> Term:
        return all_of(*(entered(one) for own in rates for one in own.at(point).singles()))

    seasons = t.by(SEASON).reserve("{season}.entered", "{Season} rates entered", YES_NO)
    for season, line in zip(SEASON, seasons.lines, strict=False):
        line.define({c: when(has_all({"season": season, "class": c}), 1, 0) for c in classes})
    both = when(all_of(seasons[SUMMER].equals(1), seasons[WINTER].equals(1)), 1, 0)
    return seasons | t.line("total.entered", "All rates entered", both, YES_NO).under(YEAR)
