"""Compares two cases, and says which inputs moved each final rate."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from workbook_builder.cases.case import LoadedCase
from workbook_builder.common.reporting import Report, first_few, make_report, wrapped
from workbook_builder.files.writing import write_file
from workbook_builder.review.destination import require_safe_destination
from workbook_builder.review.diffing.changes import Changes, Pair, changes_between
from workbook_builder.review.diffing.diff_text import change_lines

_MOST_WARNINGS = 12


def diff(a: LoadedCase, b: LoadedCase, out: Path | None = None) -> Report:
    """`ok` is True when nothing differs. `out` is a workbook to write."""
    if out:
        require_safe_destination(out, [".xlsx"], [a, b])
    changes = changes_between(a, b)
    if out:
        from workbook_builder.review.diffing.diff_book import diff_workbook

        write_file(out, diff_workbook(a, b, changes))
    data = {
        "a": a.name,
        "b": b.name,
        "same": not changes,
        "workbook": str(out) if out else None,
        "faulty": changes.faulty,
        "settings": [{"name": n, "a": x, "b": y} for n, (x, y) in changes.settings.items()],
        "only_in_a": changes.only_a,
        "only_in_b": changes.only_b,
        "inputs": [_entry(pair) | {"group": pair.group} for pair in changes.inputs],
        "rates": [_entry(pair) | {"parts": dict(pair.parts)} for pair in changes.rates],
        "warnings": _warnings(a, b),
    }
    return make_report(not changes, data, _lines(a, b, changes, out))


def _warnings(a: LoadedCase, b: LoadedCase) -> list[str]:
    return [f"{side}: {text}" for side, case in (("A", a), ("B", b)) for text in case.warnings]


def _entry(pair: Pair) -> dict[str, Any]:
    return {
        "key": pair.cell.key,
        "key_a": pair.cell_a.key if pair.cell_a else None,
        "label": pair.label,
        "unit": pair.cell.unit.name,
        "status": pair.status,
        "a": pair.a,
        "b": pair.b,
        "change": pair.change,
    }


def _lines(a: LoadedCase, b: LoadedCase, changes: Changes, out: Path | None) -> Iterator[str]:
    for side, case in (("A", a), ("B", b)):
        filing = case.document.filing
        yield from wrapped(f"{side}: {case.name}. {filing.utility}, {filing.title}", rest="   ")
    if out:
        yield f"Workbook: {out}"
    yield from change_lines(changes)
    if warnings := _warnings(a, b):
        yield ""
        for line in first_few([f"Warning, {warning}" for warning in warnings], _MOST_WARNINGS):
            yield from wrapped(line, rest="  ", at_hyphens=False)
