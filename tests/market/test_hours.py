from datetime import date

from workbook_builder.common.clock import billing_hours, hour_key, hour_label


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
