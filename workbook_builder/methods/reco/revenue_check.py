"""Tables D and F: revenue at given rates beside the payments to suppliers."""

from typing import NamedTuple

from workbook_builder.methods.bgs.auctions import CENT_A_MWH
from workbook_builder.methods.bgs.final_rates import check_revenue
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.obligations import Obligations
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.reco.average_price import AveragePrice
from workbook_builder.methods.reco.demand import DemandCharges, average_charge
from workbook_builder.methods.reco.retail_rates import Rates
from workbook_builder.methods.reco.rows import KWH_CHARGES, RATES_PART
from workbook_builder.methods.reco.settings import RecoSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import absolute, count, rounded, total
from workbook_builder.model.tables import Line, Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, FACTOR, MWH, PER_KW_MONTH, SHARE, THOUSANDS, Unit

# The prefix of each area's keys, and its name.
_EAST, _WEST = ("eastern.", "Eastern Division"), ("central_western.", "Central/Western Division")
_BOTH = ("reco.", "Total RECO FP")


class Billing(NamedTuple):
    """What rates are billed on, and what suppliers are paid on."""

    settings: RecoSettings
    load: Load
    demand: DemandCharges
    weight: Term
    rfp_mwh: Term
    obligations: Obligations


class Payments(NamedTuple):
    """A division's, by season."""

    total: Line
    transmission: Line
    net: Line


def table_d(
    book: Book, billing: Billing, average: AveragePrice, rates: Rates
) -> tuple[Term, tuple[Payments, Payments]]:
    """Returns the factors, and the payments for the two divisions."""
    title = "Calculation of Rate Adjustment Factors"
    table = book.table("D", title, part=RATES_PART, printed_as="Table D")
    _, revenue = _revenue(table, billing, rates)

    t, owed, transmission = table.singles("supplier payments").workings, billing.obligations, None
    nyiso = t.line("weight", "NYISO weight", billing.weight["nyiso"], SHARE.shown(1))
    if average.transmission is not None:
        cost = owed.transmission.total * owed.transmission_price * billing.weight["pjm"]
        a_year = t.line("eastern_transmission", "Eastern transmission", cost, Unit("$/year", 0))
        transmission = rounded((a_year * owed.months).to(THOUSANDS), 0)
    mwh = nyiso * billing.rfp_mwh
    mwh = t.by(SEASON).line(
        "central_western_mwh.{season}", "Central/Western {season} MWh", mwh, MWH
    )
    paid = average.payments.to(THOUSANDS)
    east = _payments(table, _EAST, paid, 0 if transmission is None else transmission)
    west = _payments(table, _WEST, rounded((mwh * average.prices["rfp"]).to(THOUSANDS), 0), 0)
    revenue, costs = _differences(table, revenue, east, west)

    each, factor = table.singles("Rate Adjustment Factors").by(SEASON), rounded(costs / revenue, 5)
    short = "{Season} Factor"
    factor = each.line("factor.{season}", "{Season}", factor, FACTOR.shown(5), short=short)
    return factor, (east, west)


def table_f(
    book: Book, billing: Billing, payments: tuple[Payments, Payments], rates: Rates, factor: Term
) -> None:
    table = book.table("F", "Spreadsheet Error Checking", part=RATES_PART, printed_as="Table F")
    by_class, revenue = _revenue(table, billing, rates)
    east, west = payments
    east = _payments(table, _EAST, east.total, east.transmission)
    west = _payments(table, _WEST, west.total, west.transmission)
    revenue, costs = _differences(table, revenue, east, west)

    classes, unit = billing.load.classes.all, THOUSANDS.shown(1)
    t = table.singles("the difference that rounding allows").workings
    each = t.by(SEASON)
    t.subheading("$1000 for each class's revenue, here and in Table D")
    amount = count(by_class, classes) * (1 + absolute(factor)) * THOUSANDS.of(1)
    allowed: Term = each.line(
        "allowance.revenues.{season}", "{Season}", amount, unit, short="Revenues"
    )
    t.subheading("The fifth decimal place of the factor")
    amount = absolute(costs / factor) / FACTOR.of(100) / FACTOR.of(1000)
    allowed += each.line("allowance.factor.{season}", "{Season}", amount, unit, short="Factor")
    t.subheading("The last decimal place of each rate")
    of_demand = total(billing.demand.kw, classes) * billing.settings.demand_step
    amount = (billing.load.mwh.total * CENT_A_MWH).plus(of_demand).to(DOLLARS).to(THOUSANDS)
    allowed += each.line("allowance.rates.{season}", "{Season}", amount, unit, short="Rates")
    check_revenue(book, revenue, costs, allowed)


def _revenue(table: Table, billing: Billing, rates: Rates) -> tuple[Term, Line]:
    """By season: each class's revenue, and that of all classes."""
    classes, demand, unit = billing.load.classes, billing.demand, THOUSANDS.shown(1)
    t = table.across(classes.all, "revenue from each charge").workings
    with t.grouped_by(SEASON):
        amount = (billing.load.volumes * rates.energy).to(THOUSANDS)
        usage = t.by(SEASON, KWH_CHARGES).line(
            "usage_revenue.{season}.{element}", "{Season} {Element} revenue", amount, unit
        )
        charge = average_charge(billing.settings, rates.demand, demand.shares)
        if demand.shares is not None:
            label, per_kw = "{Season} average demand charge", PER_KW_MONTH.shown(3)
            charge = t.by(SEASON).line("average_demand.{season}", label, charge, per_kw)
        amount = (charge * demand.kw).to(THOUSANDS)
        kw = t.by(SEASON).line("demand_revenue.{season}", "{Season} demand revenue", amount, unit)

    t = table.across(classes.all, "Total BGS Revenue (Excl SUT) - in $1000")
    amount = rounded(total(usage, KWH_CHARGES).plus(kw), 0)
    by_class = t.by(SEASON).line(
        "revenue.{season}", "{Season}", amount, THOUSANDS, short="{Season} revenue"
    )
    t.line("revenue.total", "Total", total(by_class, SEASON), THOUSANDS)
    t, amount = table.down(SEASON, "Total", prefix="revenue."), total(by_class, classes.with_load)
    return by_class, t.line("total", "All classes", amount, THOUSANDS).totalled()


def _payments(table: Table, area: tuple[str, str], paid: Term, less: Term | float) -> Payments:
    prefix, name = area
    t = table.down(SEASON, f"Supplier Payments - in $1000: {name}", quantity=name, prefix=prefix)
    payment = t.line("total", "Total", paid, THOUSANDS).totalled()
    remark = "" if isinstance(less, Term) else "The price excludes transmission"
    wires = t.line("transmission", "Transmission", less, THOUSANDS, remark=remark).totalled()
    return Payments(payment, wires, t.line("net", "Net BGS", payment - wires, THOUSANDS).totalled())


def _differences(table: Table, revenue: Term, east: Payments, west: Payments) -> tuple[Line, Line]:
    """The revenue and the net payments, as they stand side by side."""
    paid, transmission = east.total + west.total, east.transmission + west.transmission
    both = _payments(table, _BOTH, paid, transmission)
    t = table.down(SEASON, "Differences", prefix="check.")
    revenue = t.line("revenue", "BGS Revenue", revenue, THOUSANDS).totalled()
    costs = t.line("costs", "BGS Costs", both.net, THOUSANDS).totalled()
    t.line("difference", "Difference", costs - revenue, THOUSANDS).totalled()
    return revenue, costs
