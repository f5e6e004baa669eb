"""The energy component: hourly prices, weighted by the profile into days and then the bill."""

from dataclasses import dataclass
from datetime import date

from workbook_builder.methods.billing_days import Hour, day_labels, hourly_table
from workbook_builder.methods.bills import FINE_MONEY, FINE_PER_KWH
from workbook_builder.methods.grouping import totals
from workbook_builder.methods.rge_supply.profile import PROFILE_KWH, Profile
from workbook_builder.methods.rge_supply.settings import SupplySettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import any_of, ratio, sumproduct, when
from workbook_builder.model.tables import Block, Line, Table
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import (
    DOLLARS,
    FACTOR,
    ONE_HOUR,
    PER_KWH,
    PER_MWH,
    SHARE,
    Unit,
    choice,
)

LOSS_RATE = SHARE.within(0, 0.5).usually(0, 0.2)
_LOSS_FORM = choice("compounded", "divided", "added")
_SCALE = Unit("factor", 6, 0)
_DAILY_PRICE = PER_MWH.shown(4)

DayHours = dict[date, list[Hour]]


@dataclass(frozen=True)
class Energy:
    """Both hold only the time periods that occur on the billing days."""

    rate: Term
    daily_kwh: dict[str, Line]


@dataclass(frozen=True)
class _Days:
    """One time period's lines of the daily table."""

    kwh: Line
    adjusted: Line
    charge: Line


def energy_tables(book: Book, settings: SupplySettings, profile: Profile, metered: Term) -> Energy:
    table = book.table("energy", "Energy component", name="Energy", group="Losses")
    table.remarks += [
        "The leaf does not name its region. The case names the zone; RG&E's is GENESE (zone B).",
        "Days count in proportion to their profile kWh in the time period. The customer's own "
        "hourly load plays no part.",
        "Unaccounted-for energy is estimated here; the Supply Adjustment holds only its true-up.",
    ]
    factor = _loss_factor(table.singles("Losses and unaccounted-for energy"))
    hourly = hourly_table(
        book,
        settings.period,
        "The price is NYISO's day-ahead LBMP. "
        "Each hour's profile kWh stands under its time period. The last column is the hour's part "
        "of the customer's energy charge. Negative prices are kept. A day of 23 or 25 hours has "
        "the hours that occur, and the repeated hour takes its profile value twice.",
    )
    hours = {
        period: found
        for period in settings.names
        if (found := _hours_in(period, hourly.days, profile))
    }
    names = {period: settings.names[period] for period in hours}

    t = table.across(names, "Rates for the billing days")
    weight = t.reserve("profile_kwh", "Profile energy", PROFILE_KWH)
    rate = t.reserve("rate", "Energy rate", FINE_PER_KWH)
    kwh = t.line("kwh", "Metered energy", metered.only(names), PROFILE_KWH)
    scale = t.line(
        "scale",
        "Scale",
        ratio(kwh * factor, weight),
        _SCALE,
        remark="The kWh bought for this customer for each kWh of the profile",
    )

    loads = {p: _hourly_load(hourly.block, p, names[p], hours[p], profile) for p in names}
    dollars = as_term({})
    for period, load in loads.items():
        dollars |= (load * hourly.price.only(load)).to(DOLLARS) * scale[period]
    charge = hourly.block.line("charge", "Charge", dollars, FINE_MONEY)

    daily = _daily_table(book)
    days = {}
    for period, load in loads.items():
        block = daily.down(_labels(hours[period], settings), names[period])
        days[period] = _days(block, period, hours[period], (load, hourly.price, charge), factor)
    weight.define({period: lines.kwh.total for period, lines in days.items()})
    cost = as_term({period: sumproduct(d.kwh, d.adjusted) for period, d in days.items()})
    rate.define(ratio(cost, weight).to(PER_KWH))

    for period, name in names.items():
        book.checks.agree(
            f"hours.{period}",
            f"The hours' charges add up to the {name} energy charge",
            days[period].charge.total,
            kwh[period] * rate[period],
            FINE_MONEY,
        )
        book.checks.require(
            f"profile.{period}",
            f"The profile has {name} load, if the meter has",
            any_of(weight[period] > 0, kwh[period].equals(0)),
            "Enter the class's load for these hours, or correct the metered kWh.",
        )
    return Energy(rate, {period: lines.kwh for period, lines in days.items()})


def _loss_factor(t: Block) -> Line:
    losses = t.input("losses", "Losses", LOSS_RATE, "the class's loss factor")
    ufe = t.input(
        "ufe", "Unaccounted-for energy", LOSS_RATE.within(-0.5, 0.5), "the company's estimate"
    )
    source = "your choice, as the leaf gives no formula: 0 compounded, 1 divided, 2 added"
    form = t.input("loss_form", "Form", _LOSS_FORM, source)
    other_forms = when(form.equals(1), 1 / (1 - losses) / (1 - ufe), 1 + losses + ufe)
    factor = when(form.equals(0), (1 + losses) * (1 + ufe), other_forms)
    return t.line("factor", "Loss and UFE factor", factor, FACTOR.shown(6))


def _hours_in(period: str, days: DayHours, profile: Profile) -> DayHours:
    within = {
        day: [hour for hour in hours if profile.is_in([period], day, hour.clock)]
        for day, hours in days.items()
    }
    return {day: hours for day, hours in within.items() if hours}


def _hourly_load(t: Block, period: str, name: str, days: DayHours, profile: Profile) -> Line:
    load = {
        hour.key: profile.of_day(day)[hour.clock] for day, hours in days.items() for hour in hours
    }
    return t.line(f"profile_kwh.{period}", f"{name} profile", as_term(load) * ONE_HOUR, PROFILE_KWH)


def _daily_table(book: Book) -> Table:
    return book.table(
        "daily",
        "Day by day",
        name="Days",
        description="Each day's profile-weighted price and its part of the energy charge, for "
        "each time period. A day with no hours in a period is left out of it.",
    )


def _labels(days: DayHours, settings: SupplySettings) -> dict[str, str]:
    holidays = set(map(str, settings.holidays))
    return {key: label + ", holiday" * (key in holidays) for key, label in day_labels(days).items()}


def _days(
    t: Block, period: str, days: DayHours, hourly: tuple[Term, Term, Term], factor: Term
) -> _Days:
    load, price, charge = hourly
    keys = {str(day): [hour.key for hour in hours] for day, hours in days.items()}
    name = t.title
    kwh = t.line(f"profile_kwh.{period}", f"{name} profile", totals(load, keys), PROFILE_KWH)
    cost = {day: sumproduct(load.only(hours), price.only(hours)) for day, hours in keys.items()}
    average = t.line(f"price.{period}", f"{name} price", ratio(cost, kwh), _DAILY_PRICE)
    adjusted = t.line(
        f"adjusted.{period}", f"{name} price with losses", average * factor, _DAILY_PRICE
    )
    dollars = t.line(f"charge.{period}", f"{name} charge", totals(charge, keys), FINE_MONEY)
    return _Days(kwh.totalled(), adjusted, dollars.totalled())
