"""The options of an RG&E supply case: its time periods, its holidays and its capacity rows."""

from datetime import date, timedelta
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from workbook_builder.common.holidays import nerc_holidays
from workbook_builder.files.dates import parse_month
from workbook_builder.methods.billing_days import CLOCK
from workbook_builder.methods.dated_months import month_key, month_of_year, months_after
from workbook_builder.methods.months import MONTHS
from workbook_builder.model.settings import Named, Period, Settings, require_distinct

DAY_TYPES = {"weekday": "Weekday", "saturday": "Saturday", "sunday": "Sunday"}
PRICES_FILE, PRICES_HEADING = "capacity-prices", "Month"
REQUIREMENT_FILE, REQUIREMENT_HEADING = "ucap-requirement", "Year from May 1"
_MAY = 5


def capability_year(day: date) -> int:
    return day.year - (day.month < _MAY)


def _month_row(label: str) -> str:
    """A row of capacity prices: "jul" for July of any year, or "2019-07" for one."""
    if not (found := parse_month(label)):
        raise ValueError(
            f"{label!r} in {PRICES_FILE}.csv is not a month, such as July or July 2019"
        )
    year, month = found
    return month_key(date(year, month, 1)) if year else list(MONTHS)[month - 1]


def _year_row(label: object) -> int:
    text = str(label)
    if not (len(text) == 4 and text.isdecimal()):
        raise ValueError(f"{label!r} in {REQUIREMENT_FILE}.csv is not a year, such as 2018")
    return int(text)


class Window(Settings):
    """The clock hours from `start` up to `end`, on some day types."""

    days: Annotated[list[Literal["weekday", "saturday", "sunday"]], Field(min_length=1)]
    start: Annotated[int, Field(ge=0, le=23)]
    end: Annotated[int, Field(ge=1, le=24)]

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.start >= self.end:
            raise ValueError("start must come before end; split hours that pass midnight in two")
        return self


class TimePeriod(Named):
    """A metered period. One without `hours` takes every hour that the others leave."""

    hours: list[Window] = []
    on_peak: bool = False

    def lists(self, day_type: str, clock: str) -> bool:
        return any(day_type in w.days and w.start <= int(clock) < w.end for w in self.hours)


class SupplySettings(Settings):
    period: Period
    time_periods: Annotated[list[TimePeriod], Field(min_length=1, max_length=6)]
    holiday_rule: Literal["nerc", "none"] = "nerc"
    holidays: list[date] = []
    hedge_and_transmission: bool = False
    unpriced_kwh: Literal["refused", "warned"] = "refused"
    capacity_months: list[Annotated[str, AfterValidator(_month_row)]]
    capability_years: list[Annotated[int, BeforeValidator(_year_row)]]

    @cached_property
    def names(self) -> dict[str, str]:
        return {period.key: period.name for period in self.time_periods}

    @cached_property
    def on_peak(self) -> list[str]:
        """The periods that bear capacity. A class with a single period is always on-peak."""
        return [p.key for p in self.time_periods if p.on_peak or len(self.time_periods) == 1]

    @cached_property
    def schedule(self) -> dict[tuple[str, str], str]:
        """The time period of each day type and clock hour."""
        return {(d, clock): self._period_of(d, clock) for d in DAY_TYPES for clock in CLOCK}

    def is_holiday(self, day: date) -> bool:
        by_rule = self.holiday_rule == "nerc" and day in nerc_holidays(day.year)
        return by_rule or day in self.holidays

    def day_type(self, day: date) -> str:
        if self.is_holiday(day):
            return "sunday"
        return {6: "saturday", 7: "sunday"}.get(day.isoweekday(), "weekday")

    def hours_in(self, periods: list[str], day: date, clocks: dict[str, str]) -> dict[str, str]:
        """Those of a day's hours, given with their clock hours, that lie in these time periods."""
        day_type = self.day_type(day)
        return {hour: c for hour, c in clocks.items() if self.schedule[day_type, c] in periods}

    def price_row(self, month: date) -> str:
        dated = month_key(month)
        return dated if dated in self.capacity_months else month_of_year(month)

    def _period_of(self, day_type: str, clock: str) -> str:
        found = [p for p in self.time_periods if p.lists(day_type, clock)]
        found = found or [p for p in self.time_periods if not p.hours]
        if len(found) != 1:
            where = " and ".join(p.name for p in found) or "no time period"
            raise ValueError(
                f"{day_type} {CLOCK[clock]} is in {where}; every hour needs exactly one, "
                "and one of the time_periods may leave out `hours` to take the rest"
            )
        return found[0].key

    @model_validator(mode="after")
    def _time_periods_share_out_the_week(self) -> Self:
        require_distinct(self.time_periods)
        used = set(self.schedule.values())
        if idle := [name for key, name in self.names.items() if key not in used]:
            raise ValueError(f"the other time_periods leave no hours for {idle[0]}")
        if not self.on_peak:
            raise ValueError("capacity needs one of the time_periods to have on_peak = true")
        return self

    @model_validator(mode="after")
    def _capacity_covers_the_bill(self) -> Self:
        first, last = self.period.start, self.period.end - timedelta(days=1)
        months = [months_after(first, 0)]
        while (following := months_after(months[-1], 1)) <= last:
            months.append(following)
        lacking = {
            PRICES_FILE: [
                month_key(m) for m in months if self.price_row(m) not in self.capacity_months
            ],
            REQUIREMENT_FILE: [
                f"the year from May 1, {year}"
                for year in range(capability_year(first), capability_year(last) + 1)
                if year not in self.capability_years
            ],
        }
        needs = [f"{file}.csv for {', '.join(rows)}" for file, rows in lacking.items() if rows]
        if needs:
            raise ValueError(f"the billing days need a row in {' and in '.join(needs)}")
        return self
