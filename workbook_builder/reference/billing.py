"""What the hourly bills share: the Eastern clock, hourly inputs and the lines of a bill."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

import pandas as pd

from workbook_builder.reference.frames import Inputs, Results, rounded

KWH_PER_MWH = 1000
CLOCK_HOURS = tuple(f"{hour:02}" for hour in range(24))


class BillLine(NamedTuple):
    quantity: float
    rate: float
    charge: float

    @classmethod
    def priced(cls, quantity: float, rate: float) -> BillLine:
        return cls(quantity, rate, quantity * rate)


def hours_between(start: date, end: date) -> pd.DataFrame:
    """The hours that occur from `start` up to `end`, by key: 23 or 25 on a clock change.

    The columns are `date` (YYYY-MM-DD), `clock` (0 to 23) and `weekday` (Monday is 0).
    """
    hours = pd.date_range(start, end, freq="h", tz="America/New_York", inclusive="left")
    keys = [hour.isoformat(timespec="minutes") for hour in hours.to_pydatetime()]
    dates = [key.partition("T")[0] for key in keys]
    return pd.DataFrame({"date": dates, "clock": hours.hour, "weekday": hours.day_of_week}, keys)


def read_hourly(inputs: Inputs, hours: pd.DataFrame, column: str) -> pd.Series[float]:
    values = [inputs[f"hourly/{hour}/{column}"] for hour in hours.index.tolist()]
    return pd.Series(values, hours.index, dtype=float)


def bill_tables(lines: Mapping[str, BillLine], out: Results) -> None:
    """Each line is rounded to the cent, and the total adds the rounded amounts."""
    bill = pd.DataFrame(list(lines.values()), list(lines))
    bill["amount"] = rounded(bill.pop("charge"), 2)
    for table in ("bill", "summary"):
        out.put_table(table, bill)
        out[f"{table}/total/amount"] = float(bill["amount"].sum())
