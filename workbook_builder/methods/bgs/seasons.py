"""The BGS calendar: summer is June to September, and a delivery year starts on June 1."""

from workbook_builder.methods.months import MONTHS
from workbook_builder.model.axes import Axis

SEASONS = {"summer": "Summer", "winter": "Winter"}
SEASON_OF = {m: "summer" if m in ("jun", "jul", "aug", "sep") else "winter" for m in MONTHS}

SEASON = Axis("season", SEASONS)
SEASON_AND_YEAR = SEASON | {"total": "Annual"}
SUMMER, WINTER, YEAR = SEASON_AND_YEAR.each()
MONTH = Axis("month", MONTHS).within(SEASON, SEASON_OF)
