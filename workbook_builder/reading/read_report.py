"""What `read` tells its user: the counts, and then all that needs a person."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.values import write_value
from workbook_builder.common.reporting import Report, columns, counted, make_report, wrapped
from workbook_builder.model.nodes import Cell
from workbook_builder.reading.document import Line
from workbook_builder.reading.estimates import Account, Check
from workbook_builder.reading.identity import names_utility
from workbook_builder.reading.offers import Offer
from workbook_builder.reading.outcome import Outcome, State, figure_of
from workbook_builder.reading.searching import Search
from workbook_builder.reading.shape import Mismatch
from workbook_builder.reading.unread import unread_lines

_MOST_NAMED = 3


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


@dataclass(frozen=True)
class _Item:
    """One thing for a person to do."""

    kind: str
    key: str
    message: str
    line: Line | None


_HEADINGS = {
    "shape": "The filing and the case differ in shape",
    "rule": "The case will not build until these are put right",
    "repair": "Proposed repairs, which have not been made",
    "mended": "Damaged figures, to compare with the page",
    "not found": "Inputs that were not found",
    "difference": "Printed figures that do not follow from what was read",
    "unread": "Figures that were not read, and that the tie-out will not see",
    "disputed": "Inputs behind figures that do not tie, to compare with the page",
    "unchecked": "Inputs that the arithmetic cannot vouch for, to compare with the page",
    "setting": "Settings that were rolled forward, and not read",
}


def read_report(reading: Reading) -> Report:
    items = sorted(_items(reading), key=lambda item: list(_HEADINGS).index(item.kind))
    states = Counter(outcome.state for outcome in reading.inputs)
    warnings = list(_warnings(reading))
    data = {
        "file": str(reading.path),
        "folder": str(reading.folder),
        "counts": {str(state): states[state] for state in State},
        "inputs": [_entry(reading, outcome) for outcome in reading.inputs],
        "figures": len(reading.case.published),
        "mismatches": [
            {"kind": m.kind, "name": m.name, "settings": list(m.settings), **_where(m.line)}
            for m in reading.mismatches
        ],
        "to_review": [
            {"kind": item.kind, "key": item.key or None, "message": item.message}
            | _where(item.line)
            for item in items
        ],
        "warnings": warnings,
    }
    lines = list(_overview(reading, states))
    for warning in warnings:
        lines += wrapped(f"Warning: {warning}", rest="  ")
    for kind, heading in _HEADINGS.items():
        if own := [item for item in items if item.kind == kind]:
            lines += ["", f"{heading} ({len(own):,})", *_section(own)]
    lines.append("")
    first = "Correct the folder's tables where they need it" if items else "Nothing needs a person"
    lines += wrapped(f"{first}. Then run: workbook-builder tie-out {reading.folder}")
    return make_report(not items, data, lines)


def _overview(reading: Reading, states: Counter[State]) -> Iterator[str]:
    close = sum(o.state is State.UNCONFIRMED and o.is_close for o in reading.inputs)
    yield f"Read {reading.path} into {reading.folder}, starting from {reading.case.name}."
    rows = [
        (states[State.CONFIRMED], "inputs confirmed to their last digit"),
        (close, "inputs read and tying, but unconfirmed in the last digits, which rounding hides"),
        (states[State.UNCONFIRMED] - close, "other inputs read but unconfirmed"),
        (states[State.NOT_FOUND], "inputs not found, so carried over and stale"),
        (len(reading.case.published), "printed figures read"),
    ]
    yield from columns([[f"{count:,}", text] for count, text in rows], right=[0])


def _warnings(reading: Reading) -> Iterator[str]:
    case = reading.case
    if not names_utility(case, reading.search.layout):
        utility = case.document.filing.utility
        yield f"The file never names {utility}. Check that it is that utility's filing."
    for switch in case.book.switches:
        if case.inputs[switch.key]:
            yield f'The switch "{switch.line.label}" is as filed, since the figures tie better so.'
    yield from case.correction_warnings


def _section(items: Sequence[_Item]) -> Iterator[str]:
    """Each source line once, and under it each thing that is said of it."""
    groups: dict[object, list[_Item]] = defaultdict(list)
    for item in items:
        groups[item.line or (item.message, item.key.split("/")[0])].append(item)
    for own in groups.values():
        if line := own[0].line:
            yield f"  {line.place.capitalize()}: {line.quote}"
        indent = "    " if line else "  "
        for message in dict.fromkeys(item.message for item in own):
            keys = ", ".join(item.key for item in own if item.message == message and item.key)
            text = f"{keys}: {message}" if keys else message
            yield from wrapped(text, indent, indent + "  ", at_hyphens=False)


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def _items(reading: Reading) -> Iterator[_Item]:
    yield from (_Item("shape", "", _mismatch(m), m.line) for m in reading.mismatches)
    yield from (_Item("rule", "", fault, None) for fault in reading.faults)
    if names := ", ".join(reading.case.document.stale_settings):
        message = f"Check these in case.toml, and take each off stale_settings: {names}."
        yield _Item("setting", "", message, None)
    for outcome in reading.inputs:
        if said := _about(reading, outcome):
            yield _Item(said[0], outcome.cell.key, said[1], outcome.line)
    explained = {cell for o in reading.inputs if o.repair for cell in o.repair.mends}
    for check in reading.differences:
        if check.cell not in explained and (number := reading.search.number(check.cell)):
            show = figure_of(check.cell, number).like_printed
            printed, built = show(number.value, 0, ","), show(check.estimate.value, 0, ",")
            message = f"printed {printed}, but the figures behind it give {built}."
            yield _Item("difference", check.cell.key, message, reading.line_of(check.cell))
    for line, cells in unread_lines(reading.search.layout):
        if not cells:
            yield _Item("unread", "", "No row of the case was matched with this line.", line)
        for cell in cells:
            yield _Item("unread", cell.key, "if it is here, add it to published.csv.", line)
    for cell, placement in reading.search.layout.placed.items():
        if not cell.entry and reading.search.is_mended(cell):
            number = reading.search.number(cell)
            if number and cell not in reading.account.checks and not cell.origin.entry:
                shown = figure_of(cell, number).printed
                message = f'"{placement.token.text}" was read as {shown}.'
                yield _Item("mended", cell.key, message, reading.line_of(cell))


def _about(reading: Reading, outcome: Outcome) -> tuple[str, str] | None:
    evidence, number, repair = outcome.evidence, outcome.number, outcome.repair
    if not (evidence and number and outcome.placement):
        return "not found", _not_found(reading, outcome)
    shown = outcome.like_printed(number.value)
    if repair:
        value, figures = outcome.like_printed(repair.value.value), [c.key for c in repair.mends]
        ends = [outcome.like_printed(end) for end in (repair.low, repair.high)]
        limits = f" Anything from {ends[0]} to {ends[1]} would do." * (ends[0] != ends[1])
        ties = f"{counted(len(figures), 'more figure')} would tie ({_some(figures)})"
        rivals = _some([each.key for each in repair.rivals])
        limits += f" A change to {rivals} would do instead, so change only one." * bool(rivals)
        return "repair", f'"{outcome.printed}" may be {value}, with which {ties}.{limits}'
    if outcome.is_mended:
        support = f"{_some([c.key for c in evidence.witnesses])} tie" if evidence.witnesses else ""
        verdict = f", with which {support}" if support and not evidence.against else ""
        return "mended", f'"{outcome.printed}" was read as {shown}{verdict}.'
    if outcome.state is State.CONFIRMED or outcome.is_close:
        return None
    if evidence.against:
        return "disputed", f"{evidence.against[0].key} depends on this, and does not tie."
    if not outcome.placement.is_by_layout:
        return "unchecked", f"found only {outcome.placement.found.value}."
    if not outcome.is_checked:
        return "unchecked", "no printed figure checks this."
    if not (evidence.witnesses or outcome.placement.is_certain):
        return "unchecked", "its title, label or heading could not be read."
    return "unchecked", "the printed figures depend too little on this."


def _not_found(reading: Reading, outcome: Outcome) -> str:
    cell, is_carried = outcome.cell, outcome.cell.key in reading.case.inputs
    text = "carried over." if is_carried else "left blank."
    if outcome.printed:
        text = f'"{outcome.printed}" is not {cell.unit.expectation()}, so the input is {text}'
    if offer := reading.offers.get(cell):
        low, high = (write_value(end, cell.unit) for end in (offer.low, offer.high))
        value = write_value(offer.value, cell.unit)
        text += f" Solving from {_some(offer.targets)} gives {value}."
        text += f" Anything from {low} to {high} fits." * (low != high)
    return text


def _mismatch(mismatch: Mismatch) -> str:
    name, tables = mismatch.name, _some(mismatch.tables)
    if mismatch.kind == "year":
        return (
            f"The filing seems to be for {name}, and the case is for another year, so nothing is"
            f" confirmed. Check that it is the right file, and read it again with --year {name}."
        )
    what = {
        "extra column": f'The filing has a column "{name}" that the case lacks ({tables}).',
        "missing column": f'The case has a column "{name}" that the filing lacks ({tables}).',
        "extra table": "The filing has a table here that the case lacks.",
        "missing table": f'The filing seems to lack "{name}".',
    }[mismatch.kind]
    if mismatch.settings:
        names = " or ".join(f"`{setting}`" for setting in mismatch.settings)
        return (
            f"{what} Change {names} under [settings] in case.toml, and read again from that folder."
        )
    if mismatch.kind == "extra table":
        what += " No setting is known to add it. If it is another version of a table that was read,"
        what += " keep only the right version in the file, and read again."
    return what


def _where(line: Line | None) -> dict[str, str | None]:
    return {"place": line.place if line else None, "line": line.quote if line else None}


def _entry(reading: Reading, outcome: Outcome) -> dict[str, Any]:
    cell, evidence, repair = outcome.cell, outcome.evidence, outcome.repair
    offer = reading.offers.get(cell)
    proposal = None
    if repair:
        keys = [each.key for each in repair.mends]
        proposal = _proposal(repair.value.value, repair.low, repair.high, keys)
    elif offer:
        proposal = _proposal(offer.value, offer.low, offer.high, list(offer.targets))
    return {
        "key": cell.key,
        "label": cell.label,
        "status": str(outcome.state),
        "value": outcome.number.value if outcome.number else reading.case.inputs.get(cell.key),
        "printed": outcome.printed or None,
        **_where(outcome.line),
        "margin": evidence.margin if evidence and outcome.is_checked else None,
        "ties": [each.key for each in evidence.witnesses] if evidence else [],
        "proposal": proposal,
    }


def _proposal(value: float, low: float, high: float, figures: list[str]) -> dict[str, Any]:
    return {"value": value, "low": low, "high": high, "figures": figures}
