"""A table's figures, sorted into a series for each column and each location or meter."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial, reduce
from pathlib import PurePath

from workbook_builder.cases.market import columns
from workbook_builder.cases.market.layouts import Layout, find_layout, is_heading_again, sections
from workbook_builder.cases.market.locations import operator_in
from workbook_builder.cases.market.series import Entry, Facts, Origin, Series, Wanted, When
from workbook_builder.cases.market.times import TimeColumns
from workbook_builder.cases.market.titles import Titles, read_titles
from workbook_builder.cases.market.wording import (
    KWH,
    PER_MWH,
    Kind,
    Measure,
    energy_unit,
    market_in,
    names_a_price,
    price_unit,
    spaced,
    usage_kind,
)
from workbook_builder.common.errors import InputError, Problem, Unreadable
from workbook_builder.common.labels import is_total, plain_label
from workbook_builder.files.grid import Grid, Row, rows_below
from workbook_builder.files.numbers import parse_number, quoted

SAVED_TIME, READ_FROM = "Hour beginning", "Read from"

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_SAVED_HEADING = re.compile(r"(?:day-ahead |real-time )?price \(\$/MWh\)|kWh")
_PRICE_REMEDY = (
    "Use NYISO's or PJM's hourly prices as downloaded, or two columns headed 'time' and 'price' "
    "($/MWh). --price-column names a column with another heading."
)
_USAGE_REMEDY = (
    "Use the utility's interval data as downloaded, or two columns headed 'time' and 'kWh'. "
    "--usage-column names a column with another heading."
)


def table_series(
    grid: Grid, wanted: Wanted, of_prices: bool, is_needed: Callable[[Series], bool]
) -> list[Series]:
    """Every series of a table. Only those that are needed get their entries."""
    find = partial(columns.price_columns if of_prices else columns.usage_columns, wanted=wanted)
    noun, remedy = ("price", _PRICE_REMEDY) if of_prices else ("usage", _USAGE_REMEDY)
    found = []
    for section in sections(grid, find_layout(grid, find, noun, remedy)):
        table = _Table(section, find_layout(section, find, noun, remedy), of_prices)
        for described, rows in table.groups().items():
            for positions, heading, headed in table.value_columns():
                series = table.series(heading, headed, described, wanted)
                if is_needed(series):
                    table.fill(series, positions, rows)
                found.append(series)
    return found


class _Table:
    def __init__(self, grid: Grid, layout: Layout, of_prices: bool) -> None:
        self.layout, self.of_prices = layout, of_prices
        self.headings = headings = layout.header.cells
        self.titles: Titles = read_titles(layout.titles, of_prices)
        notes = {row.number for row in layout.titles}
        rows = [
            row
            for row in rows_below(grid, layout.header)
            if row.number not in notes and not is_heading_again(row, layout)
        ]
        self.rows = self._current(rows, grid.name)
        self.times: TimeColumns = layout.times if layout.times.hours else layout.times.fitted(rows)
        self.totals = {row.number for row in rows if self._is_total(row)}
        # A heading such as "Register" or "Delivered/Received" may be over words, not figures.
        values = {
            at: facts
            for at, facts in layout.values.items()
            if not rows or facts.unit or not all(_is_word(row.cells[at]) for row in rows[:50])
        }
        self.layout = replace(layout, values=values or layout.values)
        self.zone = self.times.stated_zone or self.titles.time_zone
        self.verified = self._column("isverified")
        self.publisher = operator_in(" ".join(h for h in headings if plain_label(h) != "pjm"))
        is_saved = headings[0] == SAVED_TIME and bool(_SAVED_HEADING.fullmatch(headings[1]))
        read_from = self._column(plain_label(READ_FROM)) if is_saved else None
        self.origin = Origin(
            grid.name,
            grid.decimal,
            time_heading=headings[self.times.time],
            ending=self.titles.ending if self.times.ending is None else self.times.ending,
            month_first=bool(self.publisher),
            time_zone="" if self.times.zone is not None else self.zone,
            private=tuple(self.titles.private),
            is_saved=is_saved,
            read_from=" ".join(filter(None, (row.cells[read_from] for row in rows if read_from))),
        )

    def _column(self, folded: str) -> int | None:
        return next(
            (at for at, text in enumerate(self.headings) if plain_label(text) == folded), None
        )

    def _current(self, rows: list[Row], file: str) -> list[Row]:
        """Without the rows that PJM has superseded by a later version."""
        if (at := self._column("rowiscurrent")) is None:
            return rows
        problems = [
            Problem(
                f"{file}, row {row.number}, column {self.headings[at]!r}",
                f"{quoted(row.cells[at])} is neither true nor false",
                "Enter TRUE or FALSE, or download the file again.",
            )
            for row in rows
            if plain_label(row.cells[at]) not in _TRUTH and not is_total(row.cells[0])
        ]
        if problems:
            raise InputError(*problems)
        return [row for row in rows if _TRUTH.get(plain_label(row.cells[at]))]

    def groups(self) -> dict[Facts, list[Row]]:
        """The rows, by what their other columns say of them."""
        body = [row for row in self.rows if row.number not in self.totals]
        others = {
            at: (heading, {row.cells[at] for row in body} - {""})
            for at, heading in enumerate(self.headings)
            if at not in self.times.every and at not in self.layout.values
        }
        find = columns.price_describers if self.of_prices else columns.usage_describers
        describers = find(others)
        by_cells = defaultdict(list)
        for row in body:
            by_cells[tuple([row.cells[at] for at in describers])].append(row)
        groups: dict[Facts, list[Row]] = defaultdict(list)
        for cells, rows in by_cells.items():
            said = [describe(c) for describe, c in zip(describers.values(), cells, strict=True)]
            meter = tuple(name for facts in said for name in facts.meter)
            groups[reduce(Facts.over, said, Facts(meter=meter))] += rows
        if len(groups) == 1:  # only then is it clear what a total is the total of
            return dict.fromkeys(groups, self.rows)
        return {facts: sorted(rows, key=_number) for facts, rows in groups.items()} or {Facts(): []}

    def value_columns(self) -> list[tuple[Sequence[int], str, Facts]]:
        if not (hours := list(self.times.hours)):
            return [([at], self.headings[at], facts) for at, facts in self.layout.values.items()]
        first, last = self.headings[hours[0]], self.headings[hours[-1]]
        totals = [heading for heading in self.headings if "total" in heading.casefold()]
        units = map(price_unit if self.of_prices else energy_unit, [first, *totals])
        return [(hours, f"{first} to {last}", Facts(unit=next(filter(None, units), None)))]

    def series(self, heading: str, headed: Facts, described: Facts, wanted: Wanted) -> Series:
        # What a column of units says is about the figures that have no unit in their heading.
        if headed.unit and any(not facts.unit for facts in self.layout.values.values()):
            described = described._replace(unit=None)
        facts = headed.over(described).over(self.titles.facts).over(self._from_file_name())
        is_energy = not facts.unit.per_hour if facts.unit else columns.says_usage(heading)
        if facts.kind in (Kind.PEAK, Kind.DEMAND) and is_energy:  # a title may name the tariff
            facts = facts._replace(kind=headed.kind or described.kind)
        if described.kind in (Kind.NOT_ELECTRIC, Kind.EXPORT, Kind.GENERATION):
            facts = facts._replace(kind=described.kind)
        if self.of_prices and self.publisher and not described.operator:
            facts = facts._replace(operator=self.publisher)
        is_named = columns.is_asked_for(heading, wanted)
        series = Series(self.origin, heading, facts, is_named=is_named)
        for stated in (described.unit, self.titles.labelled.unit):
            is_a_unit = stated and (self.of_prices or energy_unit(stated.name))  # not "Apt 4"
            if stated and is_a_unit and facts.unit and _disagree(stated, facts.unit):
                series.fault = f"its unit is given both as {facts.unit.name} and as {stated.name}"
        if facts.unit and not facts.unit.factor:
            series.fault = f"it is in {facts.unit.name}"
        elif not is_named and not self._is_plainly_wanted(heading, facts):
            series.fault = f"nothing says that it holds {'prices' if self.of_prices else 'usage'}"
        return series

    def _from_file_name(self) -> Facts:
        path = PurePath(self.origin.file)
        if not self.of_prices:
            if re.search(r"\b(?:generation|production)\b", words := spaced(path.stem)):
                says_more = any(
                    columns.says_usage(h.lower().replace("energy", "")) for h in self.headings
                )
                is_mixed = says_more or re.search("usage|consum|load|import", words)
                return Facts() if is_mixed else Facts(kind=Kind.GENERATION)
            is_gas = usage_kind(path.stem) is Kind.NOT_ELECTRIC
            is_silent = not any(facts.unit for facts in self.layout.values.values())
            return Facts(kind=Kind.NOT_ELECTRIC) if is_gas and is_silent else Facts()
        # NYISO's two markets have the same headings, so only its names tell them apart.
        folder = path.parent.name if self.publisher == "NYISO" else ""
        market = market_in(path.stem) or market_in(folder)
        return Facts(market=market, operator=operator_in(path.stem))

    def _is_plainly_wanted(self, heading: str, facts: Facts) -> bool:
        """A price file and a meter file can look alike, when neither has a unit."""
        around = f"{self.titles.text} {PurePath(self.origin.file).stem}"
        if self.of_prices:
            is_load = re.search(r"(?:\b|[0-9])(?:load|isolf|pal|usage|[km]wh?)\b", spaced(around))
            is_located = (facts.location or facts.market) and not is_load
            return bool(facts.unit or is_located or names_a_price(f"{heading} {around}"))
        is_a_day_a_row = self.times.hours and not names_a_price(around)
        return bool(facts.unit or is_a_day_a_row or columns.says_usage(heading))

    def fill(self, series: Series, positions: Sequence[int], rows: list[Row]) -> None:
        unit = series.facts.unit or (PER_MWH if self.of_prices else KWH)
        total_at = next((at for at, h in enumerate(self.headings) if _is_total_column(h)), None)
        for row in rows:
            if row.number in self.totals:
                continue
            when = self.times.when(row, self.zone)
            verified = self.verified is None or _TRUTH.get(
                plain_label(row.cells[self.verified]), False
            )
            for at in positions:
                if hour := self.times.hours.get(at):
                    day = when.day or row.cells[self.times.time]
                    at_hour = When(hour.time, day, when.zone, hour.end)
                else:
                    at_hour = when
                cell, heading = row.cells[at], self.headings[at]
                entry = Entry(self.origin, row.number, heading, at_hour, cell, unit, verified)
                series.entries.append(entry)
            if self.times.hours and total_at is not None and not (self.of_prices or unit.per_hour):
                parts = [row.cells[at] for at in positions]
                series.warnings += self._footing(row, row.cells[total_at], parts)
        for row in rows:
            if not self.times.hours and row.number in self.totals:
                parts = [entry.text for entry in series.entries]
                series.warnings += self._footing(row, row.cells[positions[0]], parts)
        series.warnings += self._multipliers(rows)
        series.is_coarse = bool(series.entries) and not any(
            re.search(r"(?i):|[ap]\.?m|^[0-9]{10}", entry.when.time) for entry in series.entries
        )

    def _multipliers(self, rows: list[Row]) -> list[str]:
        """Most utilities have applied the meter's multiplier already, but not all."""
        stated = set(re.findall(r"(?i)multiplier ([0-9.]+)", self.titles.text))
        for at, heading in enumerate(self.headings):
            if "multiplier" in plain_label(heading):
                stated |= {row.cells[at] for row in rows}
        neutral = r"[01](?:\.0*)?|"
        return [
            f"{self.origin.file}: it gives a multiplier of {quoted(text)}, which was not applied. "
            "Check that the figures include it."
            for text in sorted(text for text in stated if not re.fullmatch(neutral, text))[:1]
        ]

    def _is_total(self, row: Row) -> bool:
        cells = (row.cells[at] for at in (0, self.times.time, *self.times.date))
        return any(cell[:1].isalpha() and is_total(cell) for cell in cells)

    def _footing(self, row: Row, total: str, texts: list[str]) -> list[str]:
        where = f"{self.origin.file}, row {row.number}"
        try:
            printed, *parts = (
                parse_number(t, self.origin.decimal) for t in (total, *filter(None, texts))
            )
        except Unreadable as error:
            return [f"{where}: the total was not checked: {error.what}."] * bool(total)
        added = math.fsum(part.value for part in parts)
        finest = max((part.places for part in parts), default=0)
        rounding = (len(parts) * 10.0**-finest + 10.0**-printed.places) / 2
        if math.isclose(added, printed.value, abs_tol=rounding):
            return []
        return [
            f"{where}: the total is {printed.value:,.12g}, but the figures add up to {added:,.12g}."
        ]


def _is_word(cell: str) -> bool:
    return cell[:1].isalpha() and plain_label(cell) not in ("na", "n/a", "nan", "null", "none")


def _number(row: Row) -> int:
    return row.number


def _is_total_column(heading: str) -> bool:
    return (
        re.fullmatch(r"(?:daily|day)?(?:total|sum)(?:usage)?(?:[km]?wh)?", plain_label(heading))
        is not None
    )


def _disagree(one: Measure, other: Measure) -> bool:
    return one.per_hour == other.per_hour and one.factor != other.factor
