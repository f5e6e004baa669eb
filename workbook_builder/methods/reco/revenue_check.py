"""Tables D and F: revenue at given rates beside the payments to suppliers."""

from dataclasses import dataclass

from workbook_builder.methods.bgs.elements import billed, plus
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.obligations import ObligationCosts
from workbook_builder.methods.bgs.season_costs import dollars_by_season
from workbook_builder.methods.bgs.seasons import SEASONS, BySeason
from workbook_builder.methods.reco.average_price import AveragePrice
from workbook_builder.methods.reco.demand import DemandCharges
from workbook_builder.methods.reco.retail_rates import Rates
from workbook_builder.methods.reco.settings import RATES_PART
from workbook_builder.model.book import Book
from workbook_builder.model.functions import absolute, count, rounded, total
from workbook_builder.model.tables import Line, Table
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import FACTOR, THOUSANDS


@dataclass(frozen=True)
class Billing:
    """What rates are billed on."""

    load: Load
    demand: DemandCharges


@dataclass(frozen=True)
class Payments:
    """By season, in $1000. `transmission` is the part of `eastern` that pays for it, if any."""

    eastern: Term
    transmission: Term | None
    central_western: Term


@dataclass(frozen=True)
class _Comparison:
    by_class: dict[str, Line]
    revenue: Line
    costs: Line


def supplier_payments(
    table_a: AveragePrice, weight: Term, rfp_mwh: BySeason, costs: ObligationCosts
) -> Payments:
    transmission = None
    if table_a.transmission is not None:
        a_year = costs.obligations.transmission.total * costs.transmission_price * weight["pjm"]
        transmission = rounded(a_year * costs.obligations.months / 12 / 1000, 0)
    central_western = rounded(weight["nyiso"] * as_term(rfp_mwh) * table_a.rfp_price / 100, 0)
    return Payments(as_term(table_a.payments) / 1000, transmission, central_western)


def adjustment_factors(book: Book, billing: Billing, rates: Rates, payments: Payments) -> BySeason:
    table = book.table("D", "Rate adjustment factors", part=RATES_PART)
    compared = _compare(table, billing, rates, payments)
    t = table.singles("Rate adjustment factors")
    factor = rounded(compared.costs / compared.revenue, 5)
    return {
        season: t.line(f"factor.{season}", f"{name} factor", factor[season], FACTOR.shown(5))
        for season, name in SEASONS.items()
    }


def error_check(
    book: Book, billing: Billing, rates: Rates, payments: Payments, factor: BySeason
) -> None:
    table = book.table("F", "Spreadsheet error checking", part=RATES_PART)
    compared = _compare(table, billing, rates, payments)
    for season in SEASONS:
        # One unit in the last place of each rounding: class revenues in Tables D and F, the
        # factor, each kWh rate and each demand charge.
        classes = count(compared.by_class[season]) * (1 + absolute(factor[season]))
        billed_units = billing.load.mwh[season].total + total(billing.demand.billed_kw[season])
        allowed = (
            classes
            + (absolute(compared.costs[season] / factor[season]) + billed_units) / 100 / 1000
        )
        book.checks.agree(
            f"revenue.{season}",
            f"Final {season} rates recover the payments to suppliers, within rounding",
            compared.revenue[season],
            compared.costs[season],
            THOUSANDS,
            allowed=allowed,
        )


def _compare(table: Table, billing: Billing, rates: Rates, payments: Payments) -> _Comparison:
    load = billing.load
    amounts = {}
    for season in SEASONS:
        energy = billed(rates.energy[season], load.volumes(season)) / 100
        demand = billing.demand.revenue_at(season, rates.demand[season]) / 1000
        amounts[season] = rounded(plus(energy, demand), 0)
    t = table.across(load.classes.names, "BGS revenue, before tax")
    by_class = dollars_by_season(t, "revenue", "revenue", amounts, load.classes)

    eastern = _division(
        table, "eastern", "Eastern Division", payments.eastern, payments.transmission
    )
    western = _division(
        table, "central_western", "Central/Western Division", payments.central_western, None
    )
    t = table.down(SEASONS, "Payments to all suppliers", quantity="All payments", prefix="reco.")
    *_, net = (
        t.line(ours.key, ours.label, ours + theirs, THOUSANDS).totalled()
        for ours, theirs in zip(eastern, western, strict=True)
    )

    t = table.down(SEASONS, "Differences", prefix="check.")
    seasonal = {season: by_class[season].total for season in SEASONS}
    revenue = t.line("revenue", "BGS revenue", seasonal, THOUSANDS).totalled()
    costs = t.line("costs", "BGS costs", net, THOUSANDS).totalled()
    t.line("difference", "Difference", costs - revenue, THOUSANDS).totalled()
    return _Comparison(by_class, revenue, costs)


def _division(
    table: Table, key: str, name: str, paid: Term, for_transmission: Term | None
) -> list[Line]:
    t = table.down(SEASONS, f"Payments, {name}", quantity=name, prefix=f"{key}.")
    payment = t.line("total", "Payment", paid, THOUSANDS)
    transmission = t.reserve("transmission", "Transmission", THOUSANDS)
    net = t.reserve("net", "Net BGS", THOUSANDS)
    if for_transmission is None:
        net.define(payment)
        transmission.define(payment - net)
    else:
        transmission.define(for_transmission)
        net.define(payment - transmission)
    return [line.totalled() for line in (payment, transmission, net)]
