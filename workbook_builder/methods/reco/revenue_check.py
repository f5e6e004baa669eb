"""Tables D and F: revenue at given rates beside the payments to suppliers."""

from typing import NamedTuple

from workbook_builder.methods.bgs.auctions import CENT_A_MWH
from workbook_builder.methods.bgs.elements import billed
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.obligations import Obligations
from workbook_builder.methods.bgs.seasons import SEASON, seasons_and_year
from workbook_builder.methods.reco.average_price import AveragePrice
from workbook_builder.methods.reco.demand import BilledKw, DemandCharges
from workbook_builder.methods.reco.retail_rates import Rates
from workbook_builder.methods.reco.settings import RATES_PART
from workbook_builder.model.book import Book
from workbook_builder.model.functions import absolute, count, rounded, total
from workbook_builder.model.tables import Line, Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, FACTOR, THOUSANDS, Unit

_CENT_A_KW = Unit("¢/kW-month", 0).of(1)


class Billing(NamedTuple):
    """What rates are billed on, and each season's payments to suppliers, in $1000.

    `transmission` is the part of `eastern` that pays for it, if any.
    """

    load: Load
    demand: BilledKw
    eastern: Term
    transmission: Term | None
    central_western: Term


def billing(
    load: Load,
    demand: DemandCharges,
    average: AveragePrice,
    weight: Term,
    rfp_mwh: Term,
    owed: Obligations,
) -> Billing:
    transmission = None
    if average.transmission is not None:
        a_year = owed.transmission.total * owed.transmission_price * weight["pjm"]
        transmission = rounded((a_year * owed.months).to(THOUSANDS), 0)
    western = rounded((weight["nyiso"] * rfp_mwh * average.rfp_price).to(THOUSANDS), 0)
    return Billing(load, demand.billed, average.payments.to(THOUSANDS), transmission, western)


def table_d(book: Book, billing: Billing, rates: Rates) -> Term:
    table = book.table("D", "Rate adjustment factors", part=RATES_PART)
    _, revenue, costs = _revenue_and_costs(table, billing, rates)
    each = table.singles("Rate adjustment factors").by(SEASON)
    factor = rounded(costs / revenue, 5)
    return each.line("factor.{season}", "{Season} factor", factor, FACTOR.shown(5))


def table_f(book: Book, billing: Billing, rates: Rates, factor: Term) -> None:
    table = book.table("F", "Spreadsheet error checking", part=RATES_PART)
    by_class, revenue, costs = _revenue_and_costs(table, billing, rates)

    # One unit in the last place of each rounding: class revenues in Tables D and F, the factor,
    # each kWh rate and each demand charge.
    classes = billing.load.classes.all
    of_revenues = count(by_class, classes) * (1 + absolute(factor)) * THOUSANDS.of(1)
    of_factor = absolute(costs / factor) / FACTOR.of(100) / FACTOR.of(1000)
    of_rates = billing.load.mwh.total * CENT_A_MWH
    of_rates = of_rates.plus(total(billing.demand.kw, classes) * _CENT_A_KW)
    book.checks.agree(
        "revenue.{season}",
        "Final {season} rates recover the payments to suppliers, within rounding",
        revenue,
        costs,
        THOUSANDS,
        allowed=of_revenues + of_factor + of_rates.to(DOLLARS).to(THOUSANDS),
        by=[SEASON],
    )


def _revenue_and_costs(table: Table, billing: Billing, rates: Rates) -> tuple[Term, Term, Term]:
    """By season: each class's revenue, all revenue, and the net payments."""
    classes = billing.load.classes
    energy = billed(billing.load.volumes, rates.energy).to(THOUSANDS)
    amounts = rounded(energy.plus(billing.demand.revenue_at(rates.demand).to(THOUSANDS)), 0)
    t = table.across(classes.all, "BGS revenue, before tax")
    by_class = seasons_and_year(t, "revenue.{season}", "{Season} revenue", amounts)
    by_class.totalled(classes.with_load)

    east = _division(table, "eastern.", "Eastern Division", billing.eastern, billing.transmission)
    west = _division(table, "central_western.", "Central/Western Division", billing.central_western)
    t = table.down(SEASON, "Payments to all suppliers", quantity="All payments", prefix="reco.")
    *_, net = (
        t.line(ours.key, ours.label, ours + theirs, THOUSANDS).totalled()
        for ours, theirs in zip(east, west, strict=True)
    )

    t = table.down(SEASON, "Differences", prefix="check.")
    revenue = t.line("revenue", "BGS revenue", by_class.total.only(SEASON), THOUSANDS).totalled()
    costs = t.line("costs", "BGS costs", net, THOUSANDS).totalled()
    t.line("difference", "Difference", costs - revenue, THOUSANDS).totalled()
    return by_class.only(SEASON), revenue, costs


def _division(
    table: Table, prefix: str, name: str, paid: Term, for_transmission: Term | None = None
) -> list[Line]:
    t = table.down(SEASON, f"Payments, {name}", quantity=name, prefix=prefix)
    payment = t.line("total", "Payment", paid, THOUSANDS)
    transmission = t.reserve("transmission", "Transmission", THOUSANDS)
    net = payment if for_transmission is None else payment - transmission
    net = t.line("net", "Net BGS", net, THOUSANDS)
    transmission.define(payment - net if for_transmission is None else for_transmission)
    return [line.totalled() for line in (payment, transmission, net)]
