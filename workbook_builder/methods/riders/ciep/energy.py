"""The energy charge: each hour's kWh at that hour's price, with losses and tax."""

from typing import NamedTuple

from workbook_builder.methods.billing_days import (
    CLOCK,
    MOST_DAYS_CHARTED_HOURLY,
    HourlyTable,
    day_axis,
    each_day,
    hourly_table,
)
from workbook_builder.methods.bills import FINE_MONEY, FINE_PER_KWH, Charge
from workbook_builder.methods.riders.ciep.rates import Tax
from workbook_builder.methods.riders.ciep.settings import CiepSettings
from workbook_builder.model import units
from workbook_builder.model.book import Book
from workbook_builder.model.functions import mean, ratio, sumproduct, total, when
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, KWH_ADDER, LARGEST, PER_KWH, PER_MWH, YES_NO

_TITLE = "BGS Energy Charges"
_FACTOR = units.FACTOR.shown(6)
_LOSS = units.SHARE.shown(4).within(0, 0.5).usually(0, 0.2)
_ENERGY = units.KWH.shown(2)
_REMOVAL = units.choice("ratio", "subtraction")


class Energy(NamedTuple):
    """`daily_kwh` has a member for every billing day, and a total."""

    daily_kwh: Line
    charge: Charge
    chart: tuple[str, list[Line]]


def energy_tables(book: Book, settings: CiepSettings, tax: Tax) -> Energy:
    table = book.table("energy", _TITLE, name="Energy", group="Losses and ancillary")
    table.remarks.append(
        "The tariff bills on PJM's real-time price for the zone's residual metered load, but "
        "names no pricing node. Confirm the node with the utility."
    )
    losses = _loss_factor(table.singles("Losses"), settings)
    t = table.singles("From PJM's price to the customer's")
    multiplier, adder = _price_terms(t, losses, tax)

    hourly = hourly_table(
        book,
        settings.period,
        "The price is PJM's Locational Marginal Price. Load and price are matched hour for hour, "
        "also on days of 23 or 25 hours. Negative prices pass through, and nothing is rounded.",
    )
    t = hourly.block
    rate = hourly.price.to(PER_KWH) * multiplier + adder
    if settings.period.metered:
        kwh = t.input("kwh", "Usage", _ENERGY.within(-LARGEST), "the meter", group="Usage")
        rate = t.line("rate", "Rate", rate, FINE_PER_KWH)
    else:
        kwh = t.line("kwh", "Usage", _typical_load(book, hourly), _ENERGY)
    charge = t.line("charge", "Charge", kwh * rate, FINE_MONEY)

    days = hourly.days
    t = book.table("daily", "Day by day", name="Days").down(day_axis(days), heading="Day")
    daily_price = t.line("price", "Average price", each_day(days, mean, hourly.price), PER_MWH)
    daily_kwh = t.line("kwh", "Usage", each_day(days, total, kwh), _ENERGY).totalled()
    at_market = each_day(days, sumproduct, kwh, hourly.price).to(DOLLARS)
    market = t.line("market", "Cost at PJM prices", at_market, FINE_MONEY).totalled()
    daily_charge = t.line("charge", "Charge", each_day(days, total, charge), FINE_MONEY).totalled()
    chart = "Price and usage, hour by hour", [hourly.price, kwh]
    if len(days) > MOST_DAYS_CHARTED_HOURLY:
        chart = "Price and usage, day by day", [daily_price, daily_kwh]

    t = table.singles("For the billing days")
    used = t.line("kwh", "Usage", daily_kwh.total, _ENERGY)
    dollars = t.line("charge", "Energy charge", daily_charge.total, FINE_MONEY)
    average = t.line("rate", "Average rate", ratio(dollars, used), FINE_PER_KWH)
    book.checks.agree(
        "energy",
        "The hours' charges add up to the cost at PJM prices, with losses, ancillary and tax",
        dollars,
        market.total * multiplier + used * adder,
        FINE_MONEY,
    )
    return Energy(daily_kwh, Charge(_TITLE, daily_kwh.total, average, amount=dollars), chart)


def _loss_factor(t: Block, settings: CiepSettings) -> Line:
    if settings.loss_factor == "entered":
        source = "the utility, for the customer's voltage and net of marginal losses"
        return t.input("factor", "Loss factor", _FACTOR.within(0.5, 2).usually(1, 1.25), source)
    tariff = t.input("tariff_loss", "Tariff loss", _LOSS, "the tariff, for the customer's voltage")
    marginal = t.input("marginal_loss", "Marginal loss", _LOSS, "the mean already in PJM's price")
    source = "your choice: as a ratio, which gives the filed factor, or by subtraction"
    form = t.input("loss_form", "Marginal loss removal", _REMOVAL, source)
    factor = when(form.equals(0), (1 - marginal) / (1 - tariff), 1 / (1 - (tariff - marginal)))
    return t.line("factor", "Loss factor", factor, _FACTOR)


def _price_terms(t: Block, losses: Term, tax: Tax) -> tuple[Line, Line]:
    """What PJM's price in $/kWh is multiplied by, and what is then added."""
    source = "the tariff; it includes PJM Administrative Charges"
    stated = t.input("ancillary", "Ancillary Services", KWH_ADDER.within(0, 10), source)
    reading = "your reading of the tariff"
    has_tax = t.input("ancillary_includes_tax", "Tax in the ancillary rate", YES_NO, reading)
    has_losses = t.input("ancillary_takes_losses", "Losses on the ancillary rate", YES_NO, reading)
    untaxed = when(has_tax.equals(1), stated / (1 + tax.rate), stated)
    untaxed = t.line("ancillary.before_tax", "Ancillary before tax", untaxed, FINE_PER_KWH)
    tax_factor = t.line("tax_factor", "Tax factor", when(tax.exempt, 1, 1 + tax.rate), _FACTOR)
    adder = untaxed * when(has_losses.equals(1), losses, 1) * tax_factor
    return (
        t.line("multiplier", "Price multiplier", losses * tax_factor, _FACTOR),
        t.line("adder", "Ancillary adder", adder, FINE_PER_KWH),
    )


def _typical_load(book: Book, hourly: HourlyTable) -> dict[str, Term]:
    table = book.table(
        "typical",
        "Typical day, in place of interval data",
        name="Typical day",
        description="The case has no interval usage, so every billing day takes this load, and "
        "the bill is an estimate. An hour that the clocks repeat takes its load twice.",
        group="Usage",
    )
    t = table.down(CLOCK, file="typical-day", heading="Hour")
    load = t.input("kwh", "Typical usage", _ENERGY, "your estimate").totalled()
    return {hour: load[clock] for hours in hourly.days.values() for hour, clock in hours.items()}
