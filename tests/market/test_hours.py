from datetime import date

from workbook_builder.common.clock import billing_hours, hour_key, hour_label
from workbook_builder.common.holidays import is_pjm_peak, nerc_holidays


def test_november_repeats_an_hour():
    hours = billing_hours(date(2017, 11, 5), date(2017, 11, 6))
    assert len(set(hours)) == 25
    assert list(map(hour_key, hours[1:3])) == ["2017-11-05T01:00-04:00", "2017-11-05T01:00-05:00"]
    assert list(map(hour_label, hours[1:3])) == ["2017-11-05 01:00 EDT", "2017-11-05 01:00 EST"]


def test_march_skips_an_hour():
    hours = billing_hours(date(2024, 3, 10), date(2024, 3, 11))
    assert [hour.hour for hour in hours] == [0, 1, *range(3, 24)]


def test_a_leap_year_is_in_order():
    hours = billing_hours(date(2024, 1, 1), date(2025, 1, 1))
    assert len(hours) == 8784
    assert hours == sorted(set(hours))


def test_a_sunday_holiday_moves_to_monday_and_a_saturday_one_stays():
    days = [f"{day:%m-%d}" for day in sorted(nerc_holidays(2021))]
    assert days == ["01-01", "05-31", "07-05", "09-06", "11-25", "12-25"]
    days = [f"{day:%m-%d}" for day in sorted(nerc_holidays(2023))]
    assert days == ["01-02", "05-29", "07-04", "09-04", "11-23", "12-25"]


def test_pjm_peak_hours():
    week = billing_hours(date(2025, 6, 30), date(2025, 7, 7))
    peak = [(hour.day, hour.hour) for hour in week if is_pjm_peak(hour)]
    assert peak == [(day, hour) for day in (30, 1, 2, 3) for hour in range(7, 23)]
