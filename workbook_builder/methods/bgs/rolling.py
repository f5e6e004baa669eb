"""Moves a BGS case to a later delivery year, or to its compliance filing."""

from calendar import isleap
from collections.abc import Iterator, Sequence

from workbook_builder.common.errors import InputError, Problem
from workbook_builder.methods.bgs.impacts import PRESENT_RATE, PROPOSED_RATE
from workbook_builder.methods.bgs.settings import BgsSettings
from workbook_builder.model.definition import Rolled

_MOST_YEARS = 50
_SUMMER_DAYS = 122


def roll_bgs(
    old: BgsSettings, year: int, *, calendar_table: str, tranche_line: str, bid_lines: Sequence[str]
) -> Rolled:
    """`calendar_table` holds the seasons' days. The lines are those of Table A."""
    years = year - old.year
    if not 0 < years <= _MOST_YEARS:
        what = f"{year} is not within the {_MOST_YEARS} years after this case's, {old.year}"
        raise InputError(Problem("--year", what, "Give the year in which the new rates start."))
    settings = old.model_dump(exclude_unset=True, exclude={"as_filed"})
    settings |= {"year": year, "assumptions": []}
    true_ups = {
        int(y) + years: [a + years for a in auctions] for y, auctions in old.true_ups.items()
    }
    if true_ups:
        settings["true_ups"] = {str(delivery): auctions for delivery, auctions in true_ups.items()}

    days = {delivery: 365 + isleap(delivery + 1) for delivery in (year, *true_ups)}
    known = {
        f"{calendar_table}/days/summer": _SUMMER_DAYS,
        f"{calendar_table}/days/winter": days[year] - _SUMMER_DAYS,
    }
    for delivery, auctions in true_ups.items():
        for column in ("", *(f"/{auction}" for auction in auctions)):
            known[f"true-up-{delivery}/5{column}"] = days[delivery]

    def carry(key: str) -> Iterator[str]:
        table, row, column = [*key.split("/"), ""][:3]
        if table == "A" or table.startswith("A-"):
            yield from _auction_keys(old, row, column, same_share=row == tranche_line)
        elif table.startswith("true-up-"):
            yield key
            delivery = int(table.removeprefix("true-up-"))
            yield f"true-up-{delivery - years}/{row}/{int(column or 0) - years}"
        elif table == "impacts":  # the old final rates are the new present rates
            yield key.replace(f".{PRESENT_RATE}/", f".{PROPOSED_RATE}/")
        else:
            yield key
            if column.isdigit():  # a price for a delivery year: the latest known stands in
                yield from (f"{table}/{row}/{int(column) - back}" for back in range(1, years + 1))

    newest_bid = [f"A/{line}/{year}" for line in bid_lines]
    return Rolled(years, settings, carry, known, placeholders=newest_bid)


def compliance_bgs(old: BgsSettings, *, obligations_table: str, bid_lines: Sequence[str]) -> Rolled:
    """February's filing, which has the auction's result and January's sales and obligations."""

    def is_stale(key: str) -> bool:
        table, row, column = [*key.split("/"), ""][:3]
        if table in map(old.price_table, old.delivery_years):
            return row in bid_lines and column.isdigit() and int(column) >= old.year
        return table == "3" or (table == obligations_table and row in ("gen_obl", "trans_obl"))

    settings = old.model_dump(exclude_unset=True, exclude={"as_filed"})
    return Rolled(0, settings, lambda key: [key], {}, is_stale)


def _auction_keys(old: BgsSettings, row: str, column: str, same_share: bool) -> Iterator[str]:
    """The auction's own old figure; failing that, the tranches it replaces or the latest price."""
    tables = [old.price_table(year) for year in old.delivery_years]
    if not column.isdigit():
        yield f"A/{row}/{column}".rstrip("/")
        return
    for auction in range(int(column), old.year - old.auctions, -old.auctions if same_share else -1):
        yield from (f"{table}/{row}/{auction}" for table in tables)
