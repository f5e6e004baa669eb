"""[billing_periods] in case.toml: the hours that a time-of-day class's rate schedule calls peak."""

from datetime import date, datetime, timedelta, timezone
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from workbook_builder.common.clock import on_eastern_clock
from workbook_builder.common.holidays import nerc_holidays
from workbook_builder.model.settings import Settings

_DAY_TYPES = (*["weekday"] * 5, "saturday", "sunday")
_EST = timezone(timedelta(hours=-5))


class PeakHours(Settings):
    """The clock hours from `start` up to `end`, on some days of some months."""

    days: Annotated[list[Literal["weekday", "saturday", "sunday"]], Field(min_length=1)]
    start: Annotated[int, Field(ge=0, le=23)]
    end: Annotated[int, Field(ge=1, le=24)]
    months: Annotated[list[Annotated[int, Field(ge=1, le=12)]], Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _has_hours(self) -> Self:
        if self.end <= self.start:
            raise ValueError("end must be after start, on the 24-hour clock")
        return self

    def includes(self, hour: datetime) -> bool:
        in_season = self.months is None or hour.month in self.months
        on_the_day = _DAY_TYPES[hour.weekday()] in self.days
        return in_season and on_the_day and self.start <= hour.hour < self.end

    def __str__(self) -> str:
        months = f" of months {', '.join(map(str, self.months))}" if self.months else ""
        days = " and ".join(
            f"{day}s" if day == "weekday" else f"{day.title()}s" for day in self.days
        )
        return f"{self.start}:00 to {self.end}:00 on {days}{months}"


class BillingPeriod(Settings):
    """Holidays are off-peak all day."""

    on_peak: Annotated[list[PeakHours], Field(min_length=1, max_length=12)]
    nerc_holidays: bool
    holidays: list[date] = []
    standard_time: bool = False

    def is_peak(self, hour: datetime) -> bool:
        local = hour.astimezone(_EST) if self.standard_time else on_eastern_clock(hour)
        day = local.date()
        if day in self.holidays or (self.nerc_holidays and day in nerc_holidays(day.year)):
            return False
        return any(hours.includes(local) for hours in self.on_peak)

    def __str__(self) -> str:
        hours = " and ".join(map(str, self.on_peak)) + ", standard time" * self.standard_time
        kinds = ["NERC holidays"] * self.nerc_holidays + ["the case's holidays"] * bool(
            self.holidays
        )
        return hours + (f", other than {' and '.join(kinds)}" if kinds else "")
