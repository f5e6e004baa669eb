"""All that a reading leaves for a person, in words."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.shapes import OTHER_INPUTS, table_shapes
from workbook_builder.cases.values import write_value
from workbook_builder.common.reporting import counted
from workbook_builder.model.nodes import Cell
from workbook_builder.reading.concerns import Doubt
from workbook_builder.reading.document import Line
from workbook_builder.reading.estimates import Account, Check
from workbook_builder.reading.offers import Offer
from workbook_builder.reading.outcome import Outcome, figure_of
from workbook_builder.reading.repairs import Repair
from workbook_builder.reading.searching import Search
from workbook_builder.reading.shape import Mismatch
from workbook_builder.reading.unread import unread_lines
from workbook_builder.review.tying.tie_out import as_meant
from workbook_builder.review.tying.tracing import trace

_MOST_NAMED, _MOST_SUSPECTS = 3, 16


@dataclass(frozen=True)
class Reading:
    path: Path
    folder: Path
    case: LoadedCase
    inputs: list[Outcome]
    search: Search
    account: Account
    mismatches: list[Mismatch]
    offers: dict[Cell, Offer]
    faults: list[str]

    @cached_property
    def differences(self) -> list[Check]:
        checks = self.account.checks
        return [checks[c] for c in self.search.rows if c in checks and not checks[c].ties]

    def line_of(self, cell: Cell) -> Line:
        layout = self.search.layout
        return layout.lines[layout.placed[cell].token.line]

    def file_of(self, cell: Cell) -> str:
        return f"{self._files.get(cell, OTHER_INPUTS)}.csv"

    @cached_property
    def _files(self) -> dict[Cell, str]:
        shapes = table_shapes(self.case.book)
        return {cell: shape.file for shape in shapes for cell in shape.cells.values()}


@dataclass(frozen=True)
class Item:
    """One thing for a person to do. Many with the same `table` are said once, for all of it."""

    kind: str
    key: str
    message: str
    line: Line | None
    table: str = ""


def to_review(reading: Reading) -> Iterator[Item]:
    yield from (Item("shape", "", _mismatch(m), m.line) for m in reading.mismatches)
    yield from (Item("rule", "", fault, None) for fault in reading.faults)
    if names := ", ".join(reading.case.document.stale_settings):
        message = f"Check these in case.toml, and take each off stale_settings: {names}."
        yield Item("setting", "", message, None)
    yield from filter(None, (_about(reading, outcome) for outcome in reading.inputs))
    yield from _differences(reading)
    yield from _unread(reading)
    for cell, other in reading.search.exchanged().items():
        if not cell.entry:
            message = f"read from what seems to be the place of {other.key}, as both then tie."
            yield Item("mended", cell.key, message, reading.line_of(cell))
    for cell, placement in reading.search.layout.placed.items():
        if not cell.entry and reading.search.is_mended(cell):
            number = reading.search.number(cell)
            if number and cell not in reading.account.checks and not cell.origin.entry:
                shown = figure_of(cell, number).printed
                message = f'"{placement.token.text}" was read as {shown}.'
                yield Item("mended", cell.key, message, reading.line_of(cell))


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def _differences(reading: Reading) -> Iterator[Item]:
    explained = {cell for o in reading.inputs if o.repair for cell in o.repair.mends}
    suspects = defaultdict(list)
    for o in reading.inputs:
        if o.line and o.concern and o.concern.doubt is Doubt.DISPUTED:
            suspects[o.concern.figure].append((o.cell, o.line))
    for check in reading.differences:
        if check.cell not in explained and (number := reading.search.number(check.cell)):
            show = figure_of(check.cell, number).like_printed
            message = _differs(show(number.value, 0, ","), show(check.estimate.value, 0, ","))
            if names := _suspects(suspects[check.cell]):
                message += f" If it was read correctly, compare these with the page: {names}."
            yield Item("difference", check.cell.key, message, reading.line_of(check.cell))
    # The tie-out judges more finely, but a value that was carried over would mislead it.
    case = reading.case
    if not (reading.differences or reading.faults or case.stale):
        for traced in trace(case, as_meant(case, case.published)):
            tie, show = traced.tie, traced.tie.figure.like_printed
            if tie.outcome.fails and tie.built is not None and not traced.follows:
                message = _differs(show(tie.figure.value, 0, ","), show(tie.built, 0, ","))
                cell = case.book.cells[tie.figure.key]
                yield Item("difference", cell.key, message, reading.line_of(cell))


def _suspects(inputs: Sequence[tuple[Cell, Line]]) -> str:
    if len(inputs) <= _MOST_SUSPECTS:
        return ", ".join(f"{cell.key} ({line.place})" for cell, line in inputs)
    places = defaultdict(list)
    for cell, line in inputs:
        places[cell.table.name].append(line.place)
    spans = {table: " to ".join(dict.fromkeys((p[0], p[-1]))) for table, p in places.items()}
    tables = (f"{counted(len(places[t]), 'input')} of {t} ({span})" for t, span in spans.items())
    return f"{', '.join(tables)}, which --json lists"


def _differs(printed: str, built: str) -> str:
    return f"printed {printed}, but the figures behind it give {built}."


def _unread(reading: Reading) -> Iterator[Item]:
    for line, cells in unread_lines(reading.search.layout):
        if not cells:
            yield Item("unread", "", "No row of the case was matched with this line.", line)
        yield from (Item("unread", cell.key, "not read.", line) for cell in cells)


def _about(reading: Reading, outcome: Outcome) -> Item | None:
    cell, evidence, number, line = outcome.cell, outcome.evidence, outcome.number, outcome.line
    if not (evidence and number):
        return _not_found(reading, outcome)
    if outcome.repair:
        return Item("repair", cell.key, _repair(reading, outcome, outcome.repair), line)
    if outcome.is_mended:
        is_supported = evidence.tying and not evidence.against
        verdict = f", with which {counted(len(evidence.tying), 'figure ties', 'figures tie')}"
        message = f'"{outcome.printed}" was read as {outcome.like_printed(number.value)}'
        return Item("mended", cell.key, f"{message}{verdict if is_supported else ''}.", line)
    if outcome.concern is None:
        return None
    figure = outcome.concern.figure.key if outcome.concern.figure else ""
    match outcome.concern.doubt:
        case Doubt.DISPUTED:
            return Item("disputed", cell.key, f"{figure} depends on this, and does not tie.", line)
        case Doubt.UNCHECKED:
            message = "no printed figure checks this."
        case Doubt.LOOSE:
            message = f"a slip that the printed figures would not show could move {figure}."
        case Doubt.UNPLACED:
            message = "ties, but a title, label or heading was unclear, so check its place."
    return Item("unchecked", cell.key, message, line, cell.table.name)


def _repair(reading: Reading, outcome: Outcome, repair: Repair) -> str:
    value, figures = outcome.like_printed(repair.value.value), [c.key for c in repair.mends]
    ties = f"{counted(len(figures), 'more figure')} would tie ({_some(figures)})"
    text = f'"{outcome.printed}" may be {value}, with which {ties}.'
    low, high = (outcome.like_printed(end) for end in (repair.low, repair.high))
    text += f" Anything from {low} to {high} would do." * (low != high)
    if rivals := _some([each.key for each in repair.rivals]):
        text += f" A change to {rivals} would do instead, so change only one."
    return f"{text} It is in {reading.file_of(outcome.cell)}."


def _not_found(reading: Reading, outcome: Outcome) -> Item:
    cell, file = outcome.cell, reading.file_of(outcome.cell)
    state = "carried over" if cell.key in reading.case.inputs else "left blank"
    text, offer = f"{state} in {file}.", reading.offers.get(cell)
    if outcome.printed:
        text = f'"{outcome.printed}" is not {cell.unit.expectation()}, so the input is {text}'
    elif not offer and reading.search.layout.placed.keys().isdisjoint(cell.table.cells.values()):
        text = f"this table was not found in the filing, so its inputs are {text}"
        return Item("not found", cell.key, text, None, cell.table.name)
    elif not offer and (row := reading.search.rows.get(cell)):
        layout = reading.search.layout
        for first in layout.extent(row.block.table)[:1]:
            text += f" Its table starts on {layout.lines[first].place}."
    if offer:
        low, high = (write_value(end, cell.unit) for end in (offer.low, offer.high))
        value = write_value(offer.value, cell.unit)
        text += f" Solving from {_some(offer.targets)} gives {value}."
        text += f" Anything from {low} to {high} fits." * (low != high)
        if offer.low <= reading.case.inputs.get(cell.key, math.nan) <= offer.high:
            old = write_value(reading.case.inputs[cell.key], cell.unit)
            text += f" The value carried over, {old}, fits too." * (old != value)
    return Item("not found", cell.key, text, outcome.line)


def _mismatch(mismatch: Mismatch) -> str:
    name, tables = mismatch.name, _some(mismatch.tables)
    if mismatch.kind == "year":
        return (
            f"The filing seems to be for {name}, and the case is for another year, so nothing is"
            f" confirmed. Check that it is the right file, and read it again {mismatch.advice}."
        )
    if mismatch.kind in ("rows", "decimals"):
        return (
            f"The filing's {mismatch.kind} in {tables} are those of"
            f" `{mismatch.settings[0]} = {name}`. Set that under [settings] in case.toml."
        )
    if mismatch.doubts_the_source:
        return (
            f"This seems to be a second version of {tables}, so nothing is confirmed. Keep only the"
            " right version of each table in the file, and read again."
        )
    what = {
        "extra column": f'The filing has a column "{name}" that the case lacks ({tables}).',
        "missing column": f'The case has a column "{name}" that the filing lacks ({tables}).',
        "extra table": "The filing has a table here that the case lacks.",
        "missing table": f'The filing seems to lack "{name}".',
    }[mismatch.kind]
    if mismatch.settings:
        names = " or ".join(f"`{setting}`" for setting in mismatch.settings)
        return f"{what} Change {names} under [settings] in case.toml. {mismatch.advice}".strip()
    if mismatch.kind == "extra table":
        what += " No setting is known to add it. If it is another version of a table that was read,"
        what += " keep only the right version in the file, and read again."
    return what
