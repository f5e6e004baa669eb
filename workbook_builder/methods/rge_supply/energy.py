"""The energy component: hourly prices, weighted by the profile into days and then the bill."""

from typing import NamedTuple

from workbook_builder.methods.billing_days import (
    MOST_DAYS_CHARTED_HOURLY,
    day_axis,
    each_day,
    hourly_table,
)
from workbook_builder.methods.bills import FINE_MONEY, FINE_PER_KWH
from workbook_builder.methods.rge_supply.profile import PROFILE_KWH, Profile
from workbook_builder.methods.rge_supply.settings import SupplySettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import any_of, ratio, sumproduct, total, when
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import DOLLARS, FACTOR, ONE_HOUR, PER_KWH, PER_MWH, SHARE, choice

LOSS_RATE = SHARE.within(0, 0.5).usually(0, 0.2)
_UFE = LOSS_RATE.within(-0.5, 0.5)
_LOSS_FORM = choice("compounded", "divided", "added")
_SCALE = FACTOR.shown(6).within(0)
_DAILY_PRICE = PER_MWH.shown(4)


class Energy(NamedTuple):
    """Each holds only the time periods that occur on the billing days."""

    rate: Term
    daily_kwh: dict[str, Line]
    charts: dict[str, list[Line]]


def energy_tables(book: Book, settings: SupplySettings, profile: Profile, metered: Term) -> Energy:
    table = book.table("energy", "Energy Component", name="Energy", group="Losses")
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
        "The price is NYISO's day-ahead LBMP. Each hour's profile kWh stands under its time "
        "period. The last column is the hour's part of the customer's energy charge. Negative "
        "prices are kept. A day of 23 or 25 hours has the hours that occur, and the repeated hour "
        "takes its profile value twice.",
    )
    hours, loads = {}, {}
    for period, name in settings.names.items():
        within = {day: settings.hours_in([period], day, own) for day, own in hourly.days.items()}
        hours[period] = {day: own for day, own in within.items() if own}
        if kw := {hour: profile(day)[c] for day in within for hour, c in within[day].items()}:
            key, label = f"profile_kwh.{period}", f"{name} profile"
            loads[period] = hourly.block.line(key, label, as_term(kw) * ONE_HOUR, PROFILE_KWH)
    names = {period: settings.names[period] for period in loads}

    t = table.across(names, "Rates for the billing days")
    weight = t.reserve("profile_kwh", "Profile energy", PROFILE_KWH)
    rate = t.reserve("rate", "Energy rate", FINE_PER_KWH)
    kwh = t.line("kwh", "Metered energy", metered.only(names), PROFILE_KWH)
    remark = "The kWh bought for this customer for each kWh of the profile"
    scale = t.line("scale", "Scale", ratio(kwh * factor, weight), _SCALE, remark=remark)
    dollars = as_term({})
    for period, load in loads.items():
        dollars |= (load * hourly.price.only(load)).to(DOLLARS) * scale[period]
    charge = hourly.block.line("charge", "Charge", dollars, FINE_MONEY)

    daily = book.table("daily", "Day by day", name="Days")
    daily.description = (
        "Each day's profile-weighted price and its part of the energy charge, for each time "
        "period. A day with no hours in a period is left out of it."
    )
    daily_kwh, cost, charts = {}, {}, {}
    for period, name in names.items():
        days, load, rows = hours[period], loads[period], day_axis(hours[period])
        holidays = {str(d): f"{rows[str(d)]}, holiday" for d in days if settings.is_holiday(d)}
        t = daily.down(rows | holidays, name)
        by_day = each_day(days, total, load)
        used = t.line(f"profile_kwh.{period}", f"{name} profile", by_day, PROFILE_KWH).totalled()
        weighted = ratio(each_day(days, sumproduct, load, hourly.price), used)
        price = t.line(f"price.{period}", f"{name} price", weighted, _DAILY_PRICE)
        label = f"{name} price with losses"
        adjusted = t.line(f"adjusted.{period}", label, price * factor, _DAILY_PRICE)
        by_day = each_day(days, total, charge)
        paid = t.line(f"charge.{period}", f"{name} charge", by_day, FINE_MONEY).totalled()
        daily_kwh[period], cost[period] = used, sumproduct(used, adjusted)
        charts[f"{name} price and profile load, day by day"] = [price, used]
        book.checks.agree(
            f"hours.{period}",
            f"The hours' charges add up to the {name} energy charge",
            paid.total,
            kwh[period] * rate[period],
            FINE_MONEY,
        )
        book.checks.require(
            f"profile.{period}",
            f"The profile has {name} load, if the meter has",
            any_of(weight[period] > 0, kwh[period].equals(0)),
            "Enter the class's load for these hours, or correct the metered kWh.",
        )
    weight.define({period: used.total for period, used in daily_kwh.items()})
    rate.define(ratio(cost, weight).to(PER_KWH))
    if len(hourly.days) <= MOST_DAYS_CHARTED_HOURLY:
        charts = {"Price and profile load, hour by hour": [hourly.price, *loads.values()]}
    return Energy(rate, daily_kwh, charts)


def _loss_factor(t: Block) -> Line:
    losses = t.input("losses", "Energy Losses", LOSS_RATE, "the class's tariff", short="Losses")
    ufe = t.input("ufe", "Unaccounted for Energy (UFE)", _UFE, "the company", short="UFE")
    source = "your choice, as the leaf gives no formula: compounded, divided or added"
    form = t.input("loss_form", "Form", _LOSS_FORM, source)
    other_forms = when(form.equals(1), 1 / (1 - losses) / (1 - ufe), 1 + losses + ufe)
    factor = when(form.equals(0), (1 + losses) * (1 + ufe), other_forms)
    return t.line("factor", "Loss and UFE factor", factor, FACTOR.shown(6))
