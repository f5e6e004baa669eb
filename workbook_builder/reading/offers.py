"""Values for the inputs that a filing does not print, solved from the figures that follow them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.published import Figure
from workbook_builder.model.book import downstream
from workbook_builder.model.nodes import Cell
from workbook_builder.reading.expected import usual_places
from workbook_builder.reading.outcome import blank_inputs, figure_of
from workbook_builder.reading.searching import Search
from workbook_builder.review.solving.solution import find_inputs
from workbook_builder.review.tying.tie_out import as_meant
from workbook_builder.review.tying.tracing import trace

_MOST_TOGETHER, _MOST_SEARCHES, _MOST_TARGETS = 3, 6, 40


@dataclass(frozen=True)
class Offer:
    value: float
    low: float
    high: float
    targets: tuple[str, ...]


def offers(case: LoadedCase, search: Search) -> dict[Cell, Offer]:
    """Each is solved from figures that rest on no other carried-over value."""
    blank = dict.fromkeys(blank_inputs(case), 1.0)  # nothing can be calculated without a number
    case = replace(case, inputs={**case.inputs, **blank})
    unknown = {case.book.inputs[key] for key in (*case.stale, *blank)}
    behind: dict[Cell, set[Cell]] = defaultdict(set)
    for cell in unknown:
        for later in downstream(case.book, [cell], case.inputs):
            behind[later].add(cell)
    needs = {figure: frozenset(behind[figure]) for figure in _next_figures(search, unknown)}
    printed = [c for c in search.rows if c in search.layout.placed and behind[c]]
    found: dict[Cell, Offer] = {}
    tried: set[frozenset[Cell]] = set()
    while len(tried) < _MOST_SEARCHES:
        groups = [group.difference(found) for group in needs.values()]
        groups = [g for g in groups if 0 < len(g) <= _MOST_TOGETHER and g not in tried]
        if not groups:
            break
        tried.add(group := min(groups, key=len))
        figures = [f for f, own in needs.items() if own & group and own.difference(found) <= group]
        solved = _solved(
            case, search, [c for c in search.order if c in group], figures[:_MOST_TARGETS]
        )
        after = [c for c in printed if behind[c] & group and behind[c].difference(found) <= group]
        found |= _closest(_entered(case, solved), solved, after)
        case = _entered(case, found)
    return found


def _entered(case: LoadedCase, found: dict[Cell, Offer]) -> LoadedCase:
    return replace(case, inputs={**case.inputs, **{c.key: o.value for c, o in found.items()}})


def _closest(case: LoadedCase, solved: dict[Cell, Offer], figures: list[Cell]) -> dict[Cell, Offer]:
    """The middle of a range may not tie out, so each value is the one that ties out best."""
    if all(offer.low == offer.high for offer in solved.values()):
        return solved
    low = _entered(case, {c: replace(o, value=o.low) for c, o in solved.items()}).values
    high = _entered(case, {c: replace(o, value=o.high) for c, o in solved.items()}).values
    keys = {cell.key for cell in figures}
    ties = (each.tie for each in trace(case, as_meant(case, case.published)))
    targets = [  # but for those out of reach, which the filing may have wrong
        replace(tie.figure, tolerance=tie.allowed)
        for tie in ties
        if (key := tie.figure.key) in keys
        and abs(case.values[key] - tie.figure.value) <= abs(high[key] - low[key]) + tie.allowed
    ]
    answers = find_inputs(case, list(solved), targets[:_MOST_TARGETS]).answers if targets else ()
    closest = dict(solved)
    for answer in (answer for answer in answers if answer.value is not None):
        offer, value = solved[answer.cell], round(answer.value or 0, usual_places(answer.cell))
        if offer.low <= value <= offer.high:
            closest[answer.cell] = replace(offer, value=float(value))
    return closest


def _next_figures(search: Search, unknown: set[Cell]) -> Iterator[Cell]:
    placed = search.layout.placed
    for cell in (cell for cell in search.order if cell in unknown):
        for origin in search.cone(cell):
            yield from (c for c in search.prints[origin] if c in placed and placed[c].is_by_layout)


def _solved(
    case: LoadedCase, search: Search, cells: list[Cell], figures: list[Cell]
) -> dict[Cell, Offer]:
    targets = list(_with_tolerances(case, search, figures))
    if not targets:
        return {}
    solution = find_inputs(case, cells, targets)
    if not solution.is_solved:
        return {}
    keys = tuple(target.key for target in targets)
    return {
        answer.cell: Offer(answer.value, *answer.intervals[0], keys)
        for answer in solution.answers
        if answer.value is not None
    }


def _with_tolerances(case: LoadedCase, search: Search, figures: list[Cell]) -> Iterator[Figure]:
    """`solve` allows nothing for the rounding of the other inputs, so each figure must."""
    account = search.from_inputs_alone(case.inputs, figures)
    for cell in figures:
        if (number := search.number(cell)) and (check := account.compared(cell, number)):
            yield replace(figure_of(cell, number), tolerance=check.allowed)
