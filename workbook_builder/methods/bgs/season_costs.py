"""Dollars by class and season, and each season's share of the year."""

from workbook_builder.methods.bgs.load import both_seasons, class_total
from workbook_builder.methods.bgs.seasons import SEASONS, BySeason
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.model.functions import ratio
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.units import SHARE, THOUSANDS

YEAR = "total"


def dollars_by_season(
    t: Block, key: str, what: str, amounts: BySeason, classes: Classes
) -> dict[str, Line]:
    """A line in $1000 for each season and one for the year, each with its total."""
    lines = {
        season: t.line(f"{key}.{season}", f"{name} {what}", amounts[season], THOUSANDS)
        for season, name in SEASONS.items()
    }
    lines[YEAR] = t.line(f"{key}.{YEAR}", f"Annual {what}", both_seasons(lines), THOUSANDS)
    return {
        period: class_total(line, classes) if line.cells else line for period, line in lines.items()
    }


def season_shares(t: Block, cost: dict[str, Line]) -> None:
    for season, name in SEASONS.items():
        share = ratio(cost[season].and_total, cost[YEAR].and_total)
        t.line(f"share.{season}", f"{name} share of the year", share, SHARE.shown(0))
