"""Made-up day-ahead prices in NYISO's layout, the same on every run."""

import csv
import math
import random
from datetime import date
from pathlib import Path

from workbook_builder.common.clock import billing_hours

_HEADINGS = (
    "Time Stamp",
    "Name",
    "PTID",
    "LBMP ($/MWHr)",
    "Marginal Cost Losses ($/MWHr)",
    "Marginal Cost Congestion ($/MWHr)",
)


def write_prices(path: Path, start: date, end: date) -> None:
    """GENESE prices from `start` up to `end`: dearest in the afternoon, at times negative."""
    draw = random.Random(0)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(_HEADINGS)
        for hour in billing_hours(start, end):
            price = 30 + 15 * math.cos((hour.hour - 16) * math.tau / 24) + draw.uniform(-18, 18)
            writer.writerow([f"{hour:%m/%d/%Y %H:%M}", "GENESE", 61753, f"{price:.2f}", 0, 0])
