"""Judges formulas by what they calculate, which needs no record of how they were built.

Each is given the values that today's method has in the cells that it uses, on the workbook's own
inputs and on seeded others, and must give today's value for its key. So a fault shows in its own
cell alone, and a line may have been split or rearranged since without raising one.
"""

from collections.abc import Collection, Iterator, Mapping

import numpy as np

from workbook_builder.cases.case import LoadedCase
from workbook_builder.model.book import downstream, upstream
from workbook_builder.model.evaluation import Array, Number, calculated, result_of
from workbook_builder.model.nodes import Cell, Node
from workbook_builder.model.units import Style
from workbook_builder.review.comparison import checks_of, margin

_SCENARIOS = 48
_NUMBERS_AT_ONCE = 20_000_000
# Fewer can be a half that two orders of the same arithmetic round differently.
_TELLING = 3
_A_DATE, _DAYS_EITHER_WAY = 45_000.0, 1500

Values = dict[str, Number]


def verdicts(case: LoadedCase) -> list[Cell]:
    return [*checks_of(case.book), *(rule.cell for rule in case.book.checks.cautions)]


def as_in_file(
    case: LoadedCase,
    values: Mapping[str, Number],
    keys: Collection[str],
    dropped: Mapping[Cell, Node],
) -> Values:
    """Today's values for a file that has only these keys, and these cells that today's lacks.

    Its About sheet cannot sum up checks that the method has gained since.
    """
    gained = [cell for cell in verdicts(case) if cell.key not in keys]
    values = {**values, **dict.fromkeys((cell.key for cell in gained), 1.0)}
    values = calculated(downstream(case.book, gained, case.inputs) if gained else (), values)
    with np.errstate(all="ignore"):
        for cell, node in dropped.items():
            values[cell.key] = result_of(node, values)
    return values


def misbehaving(
    case: LoadedCase,
    built: LoadedCase,
    suspects: Mapping[Cell, Node],
    keys: Collection[str],
    dropped: Mapping[Cell, Node],
) -> Iterator[Cell]:
    """The suspects whose expressions do not calculate what today's method does."""
    waiting = dict(suspects)
    for values, cells, weight in _trials(case, built, keys) if waiting else ():
        values = as_in_file(case, values, keys, dropped)
        for cell in [cell for cell in cells if cell in waiting]:
            if _differences(cell, waiting[cell], values) * weight >= _TELLING:
                del waiting[cell]
                yield cell


def _differences(cell: Cell, node: Node, values: Values) -> int:
    with np.errstate(all="ignore"):
        found, wanted = result_of(node, values), values[cell.key]
        differs = np.abs(found - wanted) > margin(node, wanted, values)
    # A single value stands for every scenario.
    return int(np.sum(differs)) if np.ndim(differs) else _TELLING * int(differs)


def _trials(
    case: LoadedCase, built: LoadedCase, keys: Collection[str]
) -> Iterator[tuple[Values, Collection[Cell], int]]:
    """Sets of values, each with the cells that it can judge and how much a difference tells."""
    book, random = case.book, np.random.default_rng(2)
    rules = [rule.cell for rule in book.checks.requirements]
    size = max(min(_SCENARIOS, _NUMBERS_AT_ONCE // len(book.cells)), 3 * _TELLING)
    yield dict(case.values), book.cells.values(), _TELLING
    for share_entered in (None, 1.0, 0.5, 0.5):
        inputs = _drawn(case, keys, share_entered, random, size)
        values = calculated(book.formulas(inputs), inputs)
        yield values, rules, 1
        yield _within_rules(built, inputs, values), book.cells.values(), 1
    yield _with_figures_off(case, random, size), book.checks.comparisons, 1
    yield _with_one_failing(case), book.about.cells.values(), _TELLING


def _drawn(
    case: LoadedCase,
    keys: Collection[str],
    share_entered: float | None,
    random: np.random.Generator,
    size: int,
) -> Values:
    """Other values for the file's inputs. Without a share, those that are blank stay so."""
    inputs: Values = dict(case.inputs)
    for key, cell in case.book.inputs.items():
        if key not in keys or case.is_following(cell):
            continue
        if cell.is_optional and share_entered is not None:
            inputs[key] = case.values.get(key, 0.0)
            if random.random() >= share_entered:
                del inputs[key]
        if key in inputs:
            inputs[key] = _around(cell, inputs[key], random, size)
    return inputs


def _around(cell: Cell, value: float, random: np.random.Generator, size: int) -> Array:
    """Mostly near the value, and sometimes far from it or 0, to reach caps and guards."""
    unit = cell.unit
    if unit.style is Style.CHOICE:
        return random.integers(len(unit.choices), size=size).astype(float)
    if unit.style is Style.DATE:
        drawn = (value or _A_DATE) + random.uniform(-_DAYS_EITHER_WAY, _DAYS_EITHER_WAY, size)
    else:
        low, high = unit.usual or (max(unit.low, 0), min(unit.high, 20))
        kind, near = random.random(size), random.uniform(0.6, 1.5, size)
        far = 10 ** random.uniform(-1.5, 1.5, size) * np.where(kind < 0.05, -1, 1)
        drawn = (
            (value or (low + high) / 2 or high) * np.where(kind < 0.2, far, near) * (kind < 0.97)
        )
        drawn[:_TELLING] = 0  # every amount at once, as a rule that there be some needs
    return np.clip(np.round(drawn) if unit.whole else drawn, unit.low, unit.high)


def _within_rules(built: LoadedCase, inputs: Values, values: Values) -> Values:
    """Inputs behind a rule that a scenario breaks go back to those as built, which keep it."""
    book, inputs = built.book, dict(inputs)
    for _ in book.checks.requirements:
        rules = [rule.cell for rule in book.checks.requirements]
        if not (broken := [rule for rule in rules if np.any(values[rule.key] != 1)]):
            break
        for rule in broken:
            for key in (cell.key for cell in upstream(rule, inputs) if cell.entry):
                if key in inputs and key in built.values:
                    inputs[key] = np.where(values[rule.key] == 1, inputs[key], built.values[key])
                elif key in built.inputs:
                    inputs[key] = built.inputs[key]
                else:
                    inputs.pop(key, None)
        values = calculated(book.formulas(inputs), inputs)
    return values


def _with_figures_off(case: LoadedCase, random: np.random.Generator, size: int) -> Values:
    """No inputs can fail a comparison, so one that has been loosened shows only in this way."""
    figures = case.book.checks.figures
    values: Values = dict(case.values)
    for cell in figures:
        values[cell.key] += 10 ** np.linspace(-5, 9, size) * random.choice([-1, 1], size)
    return calculated(downstream(case.book, figures, case.inputs), values)


def _with_one_failing(case: LoadedCase) -> Values:
    results = verdicts(case)
    values: Values = dict(case.values)
    failing = np.linspace(0, len(results) - 1, min(len(results), 2000)).round()
    values |= {cell.key: (failing != at).astype(float) for at, cell in enumerate(results)}
    return calculated(downstream(case.book, results, case.inputs), values)
