"""Compares a case's values with the figures that its filing prints."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.published import Figure, Outcome, Tie, read_published
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.reporting import (
    Report,
    columns,
    counted,
    first_few,
    make_report,
    short_table,
    wrapped,
)
from workbook_builder.files.grid import read_grid
from workbook_builder.files.reading import read_bytes
from workbook_builder.model.units import Style
from workbook_builder.review.tying.tracing import Traced, tie_as_given, trace

_MOST_SHOWN = 25
_EXTRA_PLACES = 2


def tie_figures(case: LoadedCase, figures: Sequence[Figure]) -> list[Tie]:
    """In the figures' order. A missing tolerance is worked out from the inputs' precision."""
    figures = as_meant(case, figures)
    all_given = all(figure.tolerance is not None for figure in figures)
    traced = {} if all_given else {t.tie.figure: t.tie for t in trace(case, figures)}
    return [traced.get(f) or tie_as_given(f, case.values.get(f.key)) for f in figures]


def tie_out(case: LoadedCase, against: Path | None = None) -> Report:
    """Against the figures in a file or, without one, the case's own."""
    figures = as_meant(case, _figures(case, against))
    traced = _causes_first(case, trace(case, figures))
    unknown = [Traced(tie_as_given(f, None)) for f in figures if f.key not in case.values]
    differing = [t for t in traced if not t.tie.outcome.ties]
    hints = {t.tie.figure.key: _hint(case, t.tie.figure.key) for t in unknown[:_MOST_SHOWN]}
    every = [*differing, *unknown, *(t for t in traced if t.tie.outcome.ties)]
    counts = Counter(t.tie.outcome for t in every)
    data = {
        "case": case.name,
        "against": None if against is None else str(against),
        "counts": {str(outcome): counts[outcome] for outcome in Outcome},
        "inputs_not_as_filed": case.departures,
        "causes": [t.tie.figure.key for t in differing if not t.follows],
        "figures": [_entry(case, t, hints) for t in every],
        "lost_zeros": [figure.key for figure in _shortened(figures)],
        "warnings": case.warnings,
    }
    lines = [*_overview(case, counts), *wrapped(zeros_remark(figures), "  ", "  ")]
    lines += wrapped(gap_remark(case, [t.tie for t in traced]), "  ", "  ")
    lines += [*_differences(case, differing), *_unknown(unknown, hints)]
    if is_faulty := case.faulty_values is not None:
        lines.insert(0, "FAILED: the workbook has faults. The figures below are from its inputs.")
    return make_report(not (is_faulty or any(outcome.fails for outcome in counts)), data, lines)


def zeros_remark(figures: Sequence[Figure]) -> str:
    """What to tell the user of figures that `tie_figures` gave their zeros back, if any."""
    if not (shortened := _shortened(figures)):
        return ""
    first = shortened[0]
    given = first.like_printed(first.value, -first.lost_zeros)
    return (
        f"A figure with fewer decimals than its line is taken to have lost its zeros, so {given} "
        f"is read as {first.printed} ({first.key}; {counted(len(shortened), 'figure')} in all). "
        "Where the filing prints fewer decimals, give the figure a tolerance."
    )


def gap_remark(case: LoadedCase, ties: Sequence[Tie]) -> str:
    """A final rate that ties within rounding is still not the one that customers are billed."""
    finals = {cell.key for cell in case.book.results}
    gaps = {
        tie.figure: tie.built
        for tie in ties
        if tie.outcome is Outcome.ROUNDING and tie.built is not None
        if tie.figure.value and case.book.cells[tie.figure.key].origin.key in finals
    }
    if case.departures or not gaps:
        return ""
    widest = max(gaps, key=lambda figure: abs(gaps[figure] / figure.value - 1))
    return (
        f"Because the printed inputs are rounded, the Summary differs from the print in "
        f"{counted(len(gaps), 'figure')}. The widest gap is {widest.key}, which is printed as "
        f"{widest.printed} and built as {widest.like_printed(gaps[widest])}."
    )


def _shortened(figures: Sequence[Figure]) -> list[Figure]:
    return [figure for figure in figures if figure.lost_zeros and figure.tolerance is None]


def _figures(case: LoadedCase, against: Path | None) -> Sequence[Figure]:
    if against is None:
        figures, remedy = case.published, "Give them with --against, or add published.csv."
    else:
        figures = read_published(read_grid(read_bytes(against), str(against)), case.book)
        remedy = "List each figure under the headings key and printed."
    if not figures:
        what = "there are no printed figures to tie out to"
        raise InputError(Problem(str(against or case.name), what, remedy))
    return figures


def as_meant(case: LoadedCase, figures: Sequence[Figure]) -> list[Figure]:
    """A line has the workbook's decimals, unless the case records that the filing prints fewer."""
    cells = case.book.cells
    recorded = {f.key: f for f in case.published if f.tolerance is not None}

    def restored(figure: Figure) -> Figure:
        unit = cells[figure.key].unit
        places = unit.places + 2 * (unit.style is Style.PERCENT)
        if figure.key in recorded:
            places = min(places, recorded[figure.key].with_zeros(places).places)
        return figure.with_zeros(places)

    return [restored(f) if f.key in cells else f for f in _with_own_keys(case, figures)]


def _with_own_keys(case: LoadedCase, figures: Sequence[Figure]) -> Sequence[Figure]:
    """Keys may be typed in any letter case."""
    cells = case.book.cells
    if all(figure.key in cells for figure in figures):
        return figures
    own = {key.casefold(): key for key in cells}
    return [
        f if f.key in cells else replace(f, key=own.get(f.key.casefold(), f.key)) for f in figures
    ]


def _causes_first(case: LoadedCase, traced: list[Traced]) -> list[Traced]:
    """Then table by table in the order that the calculation meets them, each as it is printed."""
    laid_out = {key: position for position, key in enumerate(case.book.cells)}

    def section(t: Traced) -> tuple[bool, bool, str]:
        return t.tie.outcome.ties, bool(t.follows), case.book.cells[t.tie.figure.key].table.key

    met = {name: rank for rank, name in enumerate(dict.fromkeys(map(section, traced)))}
    return sorted(
        traced, key=lambda t: (section(t)[:2], met[section(t)], laid_out[t.tie.figure.key])
    )


def _hint(case: LoadedCase, key: str) -> str:
    try:
        case.cell(key)
    except InputError as error:
        return error.problems[0].remedy
    return "This optional input is blank in the case. Fill it in, or remove the figure."


def _entry(case: LoadedCase, traced: Traced, hints: dict[str, str]) -> dict[str, Any]:
    tie, figure = traced.tie, traced.tie.figure
    cell = case.book.cells.get(figure.key)
    return {
        "key": figure.key,
        "label": cell.label if cell else None,
        "status": str(tie.outcome),
        "printed": figure.value,
        "built": tie.built,
        "difference": None if tie.built is None else tie.built - figure.value,
        "allowed": tie.allowed,
        "follows_from": list(traced.follows),
        "note": hints.get(figure.key, figure.note),
    }


def _overview(case: LoadedCase, counts: Counter[Outcome]) -> Iterator[str]:
    tied = sum(number for outcome, number in counts.items() if outcome.ties)
    yield f"{case.name}: {tied:,} of {counted(counts.total(), 'printed figure')} tie"
    yield from columns([[f"{counts[o]:,}", o] for o in Outcome if counts[o]], right=[0])
    if departures := case.departures:
        yield f"  With {counted(len(departures), 'input')} changed, they need not all tie."
    yield from first_few([f"  Warning: {warning}" for warning in case.warnings], _MOST_SHOWN)


def _differences(case: LoadedCase, differing: list[Traced]) -> Iterator[str]:
    for title, section in (
        ("Where differences start, in calculation order", [t for t in differing if not t.follows]),
        ("Figures that differ only because of those above", [t for t in differing if t.follows]),
    ):
        if section:
            last = "Follows from" if section[0].follows else "Figure"
            heading = ["Key", "Printed", "Built", "Allowed", "Status", last]
            rows = [_row(case, t) for t in section]
            yield from ("", title, *short_table([heading], rows, _MOST_SHOWN, right=range(1, 4)))


def _row(case: LoadedCase, traced: Traced) -> list[str]:
    tie, figure = traced.tie, traced.tie.figure
    assert tie.built is not None
    numbers = (figure.like_printed(n, _EXTRA_PLACES, ",") for n in (tie.built, tie.allowed))
    causes = [case.book.cells[key] for key in traced.follows]
    about = ", ".join(dict.fromkeys(cell.table.name for cell in causes))
    printed = figure.like_printed(figure.value, grouping=",")
    return [figure.key, printed, *numbers, tie.outcome, about or case.book.cells[figure.key].label]


def _unknown(unknown: list[Traced], hints: dict[str, str]) -> Iterator[str]:
    if unknown:
        keys = [t.tie.figure.key for t in unknown]
        yield from ("", "Keys that the case has no value for")
        yield from first_few([f"  {key}: {hints.get(key, '')}" for key in keys], _MOST_SHOWN)
