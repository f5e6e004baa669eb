"""RG&E's supply charge for classes without hourly pricing."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
from pandas.tseries import holiday

from workbook_builder.reference.billing import (
    CLOCK_HOURS,
    KWH_PER_MWH,
    BillLine,
    bill_tables,
    hours_between,
    read_hourly,
)
from workbook_builder.reference.frames import (
    MONTHS,
    Inputs,
    Results,
    Settings,
    divided,
    read_row,
    read_table,
)

_DAY_TYPES = ("weekday", "saturday", "sunday")
_SATURDAY, _SUNDAY = 5, 6
_MAY = 5
_NERC_HOLIDAYS = (
    holiday.Holiday("New Year's Day", month=1, day=1, observance=holiday.sunday_to_monday),
    holiday.USMemorialDay,
    holiday.Holiday("Independence Day", month=7, day=4, observance=holiday.sunday_to_monday),
    holiday.USLaborDay,
    holiday.USThanksgivingDay,
    holiday.Holiday("Christmas Day", month=12, day=25, observance=holiday.sunday_to_monday),
)


def calculate(inputs: Inputs, settings: Settings) -> dict[str, float]:
    out = Results()
    periods = settings["time_periods"]
    metered = read_row(inputs, "customer/kwh", [period["key"] for period in periods])
    on_peak = [period["key"] for period in periods if period["on_peak"] or len(periods) == 1]
    all_kwh = out["customer/kwh/total"] = float(metered.sum())

    hours = _hours_of_billed_months(settings, _profile(inputs, out))
    factor = out["energy/factor"] = _loss_factor(inputs)
    lines = {}
    for period, in_period in hours[hours["billed"]].groupby("period"):
        lines[f"energy.{period}"] = _energy(inputs, str(period), in_period, factor, out)

    requirement = _requirement(inputs, settings, out)
    prices = _auction_prices(inputs, settings, out)
    peak_hours = hours[hours["period"].isin(on_peak)]
    if peak_hours["billed"].any():
        rate = _capacity_rate(peak_hours, requirement, prices, out)
        lines["capacity"] = BillLine.priced(float(metered[on_peak].sum()), rate)

    per_kwh = ["ancillary", "adjustment"]
    if settings["hedge_and_transmission"]:
        per_kwh += ["hedge", "transmission"]
    for charge in per_kwh:
        lines[charge] = BillLine.priced(all_kwh, inputs[f"customer/{charge}"])
    bill_tables(lines, out)
    return out


def _profile(inputs: Inputs, out: Results) -> dict[str, pd.DataFrame]:
    """For each day type, kW by clock hour and month."""
    profile = {}
    for day_type in _DAY_TYPES:
        rows = [f"{day_type}.{clock}" for clock in CLOCK_HOURS]
        profile[day_type] = read_table(inputs, "profile", rows, MONTHS)
        out.put_row(f"profile/{day_type}.total", profile[day_type].sum())
    return profile


def _hours_of_billed_months(
    settings: Settings, profile: Mapping[str, pd.DataFrame]
) -> pd.DataFrame:
    """Capacity is spread over whole calendar months, so these reach beyond the billing days."""
    start, end = settings["period"]["start"], settings["period"]["end"]
    following_month = pd.Timestamp(end) + pd.offsets.MonthBegin(0)
    hours = hours_between(start.replace(day=1), following_month.date())
    hours["month"] = hours["date"].str[:7]
    hours["billed"] = hours["date"].between(str(start), str(end), inclusive="left")

    holidays = [str(day) for day in settings["holidays"]]
    if settings["holiday_rule"] == "nerc":
        for rule in _NERC_HOLIDAYS:
            holidays += rule.dates(start.replace(day=1), following_month).astype(str).tolist()
    on_holiday = hours["date"].isin(holidays)
    hours["day_type"] = "weekday"
    hours.loc[hours["weekday"] == _SATURDAY, "day_type"] = "saturday"
    hours.loc[(hours["weekday"] == _SUNDAY) | on_holiday, "day_type"] = "sunday"

    hours["period"] = _time_period(hours, settings)
    hours["kwh"] = _profile_kwh(hours, profile)
    return hours


def _time_period(hours: pd.DataFrame, settings: Settings) -> pd.Series[str]:
    periods = settings["time_periods"]
    all_other_hours = next((period["key"] for period in periods if not period["hours"]), "")
    found = pd.Series(all_other_hours, hours.index)
    for period in periods:
        for window in period["hours"]:
            on_the_clock = hours["clock"].between(window["start"], window["end"], inclusive="left")
            found[on_the_clock & hours["day_type"].isin(window["days"])] = period["key"]
    return found


def _profile_kwh(hours: pd.DataFrame, profile: Mapping[str, pd.DataFrame]) -> pd.Series[float]:
    load = np.stack([profile[day_type] for day_type in _DAY_TYPES])
    day_type = hours["day_type"].map(_DAY_TYPES.index)
    month = hours["month"].str[-2:].astype(int) - 1
    return pd.Series(load[day_type, hours["clock"], month], hours.index, dtype=float)


def _loss_factor(inputs: Inputs) -> float:
    losses, ufe = inputs["energy/losses"], inputs["energy/ufe"]
    match inputs["energy/loss_form"]:
        case 0:
            return (1 + losses) * (1 + ufe)
        case 1:
            return 1 / ((1 - losses) * (1 - ufe))
        case _:
            return 1 + losses + ufe


def _energy(
    inputs: Inputs, period: str, hours: pd.DataFrame, factor: float, out: Results
) -> BillLine:
    """One time period's charge, from its hours on the billing days."""
    metered = inputs[f"customer/kwh/{period}"]
    weighted_price = hours["kwh"] * read_hourly(inputs, hours, "price")
    weight = hours["kwh"].groupby(hours["date"]).sum()
    price = divided(weighted_price.groupby(hours["date"]).sum(), weight)
    adjusted = price * factor
    profile_kwh = float(weight.sum())
    rate = divided(float((weight * adjusted).sum()), profile_kwh) / KWH_PER_MWH
    line = BillLine.priced(metered, rate)

    # The customer is taken to follow the profile, scaled to the metered energy.
    share = divided(metered, profile_kwh)
    out.put_column("hourly", f"profile_kwh.{period}", hours["kwh"])
    out.put_column("hourly", "charge", share * weighted_price * factor / KWH_PER_MWH)
    out.put_column("daily", f"profile_kwh.{period}", weight)
    out.put_column("daily", f"price.{period}", price)
    out.put_column("daily", f"adjusted.{period}", adjusted)
    out.put_column("daily", f"charge.{period}", share * weight * adjusted / KWH_PER_MWH)
    out[f"daily/total/profile_kwh.{period}"] = out[f"energy/profile_kwh/{period}"] = profile_kwh
    out[f"daily/total/charge.{period}"] = line.charge
    out[f"energy/kwh/{period}"] = metered
    out[f"energy/rate/{period}"] = rate
    out[f"energy/scale/{period}"] = share * factor
    return line


def _requirement(inputs: Inputs, settings: Settings, out: Results) -> pd.Series[float]:
    """UCAP in kW, by the year in which the capability year begins."""
    years = map(str, settings["capability_years"])
    peak = read_table(inputs, "requirement", years, ["demand", "losses", "growth"])
    ucap = peak["demand"] * (1 + peak["losses"]) * (1 + peak["growth"])
    out.put_column("requirement", "ucap", ucap)
    return ucap


def _auction_prices(inputs: Inputs, settings: Settings, out: Results) -> pd.DataFrame:
    """Each month's auction inputs, and its two charges for one kW of UCAP."""
    columns = ["monthly", "reserve", "spot", "curve_reserve"]
    auctions = read_table(inputs, "auctions", settings["capacity_months"], columns)
    prices = pd.DataFrame(
        {
            "ucap_price": (1 + auctions["reserve"]) * auctions["monthly"],
            "reserve_price": auctions["curve_reserve"] * auctions["spot"],
        }
    )
    out.put_table("auctions", prices)
    return auctions.join(prices)


def _capacity_rate(
    peak_hours: pd.DataFrame, requirement: pd.Series[float], prices: pd.DataFrame, out: Results
) -> float:
    billed_kwh = peak_hours[peak_hours["billed"]].groupby("month")["kwh"].sum()
    months = billed_kwh.index.tolist()
    calendar = peak_hours[peak_hours["month"].isin(months)]
    out.put_column("calendar", "kwh", calendar.groupby("date")["kwh"].sum())

    price = prices.loc[[_auction_row(month, prices) for month in months]].set_axis(months)
    ucap = requirement[[_capability_year(month) for month in months]].set_axis(months)
    capacity = pd.DataFrame({"requirement": ucap, "billed_kwh": billed_kwh})
    capacity = capacity.join(price[["monthly", "curve_reserve", "spot"]])
    capacity["reserve_share"] = price["reserve"]
    capacity["ucap"] = ucap * price["ucap_price"]
    capacity["reserve"] = ucap * price["reserve_price"]
    capacity["cost"] = capacity["ucap"] + capacity["reserve"]
    capacity["month_kwh"] = calendar.groupby("month")["kwh"].sum()
    capacity["rate"] = divided(capacity["cost"], capacity["month_kwh"])
    out.put_table("capacity", capacity)

    total = out["capacity/total/billed_kwh"] = float(billed_kwh.sum())
    out["capacity/rate"] = divided(float((capacity["rate"] * billed_kwh).sum()), total)
    return out["capacity/rate"]


def _auction_row(month: str, prices: pd.DataFrame) -> str:
    return month if month in prices.index else MONTHS[pd.Period(month).month - 1]


def _capability_year(month: str) -> str:
    period = pd.Period(month)
    return str(period.year if period.month >= _MAY else period.year - 1)
