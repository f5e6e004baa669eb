"""What `read` tells its user: the counts, and then all that needs a person."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from workbook_builder.cases.bundled import CASE_FILE
from workbook_builder.common.reporting import Report, columns, counted, make_report, wrapped
from workbook_builder.reading.document import Line
from workbook_builder.reading.identity import names_utility
from workbook_builder.reading.outcome import Outcome, State
from workbook_builder.reading.to_review import Item, Reading, to_review

_MOST_QUOTED = 3
# Disputed inputs have no heading, because each is named under the figure that does not tie.
_HEADINGS = {
    "shape": "The filing and the case differ in shape",
    "rule": "The case will not build until these are put right",
    "repair": "Proposed repairs, which have not been made",
    "mended": "Damaged figures, to compare with the page",
    "not found": "Inputs that were not found",
    "difference": "Printed figures that do not follow from what was read",
    "disputed": "",
    "unchecked": "Inputs that the arithmetic cannot vouch for, to compare with the page",
    "unread": "Printed figures that were not read; add them to published.csv to tie them out",
    "setting": "Settings that were rolled forward, and not read",
}


def read_report(reading: Reading) -> Report:
    items = sorted(to_review(reading), key=lambda item: list(_HEADINGS).index(item.kind))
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
    lines += _to_do(reading, items)
    return make_report(not items, data, lines)


def _overview(reading: Reading, states: Counter[State]) -> Iterator[str]:
    tying = sum(o.state is State.UNCONFIRMED and o.is_tying for o in reading.inputs)
    yield f"Read {reading.path} into {reading.folder}, starting from {reading.case.name}."
    rows = [
        (states[State.CONFIRMED], "inputs confirmed"),
        (tying, "inputs that tie, but are unconfirmed because rounding would hide a small slip"),
        (states[State.UNCONFIRMED] - tying, "other unconfirmed inputs, to compare with the page"),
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
    for key in (outcome.cell.key for outcome in reading.inputs if outcome.is_placeholder):
        yield (
            f"{key} is a placeholder in the starting case, and stays one because the filing speaks"
            " of illustrative figures. If it is final, give it the status `printed` in sources.csv."
            " If it was misread, correct it there too, or the rates will pass for final."
        )
    yield from case.correction_warnings


def _to_do(reading: Reading, items: Sequence[Item]) -> Iterator[str]:
    is_misshapen = any(mismatch.upsets_the_rest for mismatch in reading.mismatches)
    for kind, heading in _HEADINGS.items():
        own = [item for item in items if item.kind == kind]
        if own and heading and (kind == "shape" or not is_misshapen):
            yield from [
                "",
                f"{heading} ({len(own):,})",
                *_section(own, reading.search.layout.lines),
            ]
    yield ""
    if is_misshapen:
        others = counted(len(items) - len(reading.mismatches), "other item")
        yield from wrapped(
            f"Put that right first. It may be the cause of the {others} that --json lists."
        )
    if any(each.settings and each.kind != "year" for each in reading.mismatches):
        yield f"Change the settings in {reading.folder / CASE_FILE}, and read again:"
        file, new, old = map(_typed, (reading.path, f"{reading.folder}-2", reading.folder))
        yield f"  workbook-builder read {file} {new} --from {old}"
    elif not is_misshapen:
        first = "Correct the folder where it needs it" if items else "Nothing needs a person"
        yield f"{first}. Then run:"
        yield f"  workbook-builder tie-out {_typed(reading.folder)}"


def _typed(path: object) -> str:
    return f'"{path}"' if " " in str(path) else str(path)


def _section(items: Sequence[Item], order: Sequence[Line]) -> Iterator[str]:
    """Each source line once, or each table if it has many, and under it all that is said of it."""
    lines_of = Counter(table for table, _ in {(item.table, item.line) for item in items} if table)
    groups: dict[str | Line | tuple[str, str], list[Item]] = defaultdict(list)
    for item in items:
        is_whole = lines_of[item.table] > _MOST_QUOTED or (item.table and not item.line)
        group = item.table if is_whole else item.line or (item.message, item.key.split("/")[0])
        groups[group].append(item)
    said = set()
    for group, own in groups.items():
        lines = sorted({item.line for item in own if item.line}, key=order.index)
        if len(lines) > 1:
            places = " to ".join(dict.fromkeys((lines[0].place, lines[-1].place)))
            yield f"  {group}, {places}, which starts: {lines[0].quote}"
        elif lines:
            yield f"  {lines[0].place.capitalize()}: {lines[0].quote}"
        indent = "    " if lines else "  "
        for message in dict.fromkeys(item.message for item in own):
            keys = ", ".join(item.key for item in own if item.message == message and item.key)
            subject = group if isinstance(group, str) and not lines else keys
            text = f"{subject}: {message}" if subject else message
            if own[0].kind == "shape" and text in said:
                text = "The same holds here."
            said.add(text)
            yield from wrapped(text, indent, indent + "  ", at_hyphens=False)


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
        "ties": [each.key for each in evidence.tying] if evidence else [],
        "proposal": proposal,
    }


def _proposal(value: float, low: float, high: float, figures: list[str]) -> dict[str, Any]:
    return {"value": value, "low": low, "high": high, "figures": figures}
