"""Under any settings, a built-in reference gives every formula but the checks, and nothing else."""

import random
from dataclasses import replace

import pytest
from pydantic import ValidationError

from tests.support import BUNDLED, bundled
from workbook_builder.cases.loading import declared
from workbook_builder.common.errors import InputError
from workbook_builder.review.coverage import coverage_of


def assert_wholly_covered(case):
    coverage = coverage_of(case)
    assert (coverage.summary_not_compared, coverage.unmatched_keys) == ([], [])
    # Only About's copy of the Summary goes uncompared, since the Summary itself is compared.
    assert coverage.repeats == sum(key.startswith("about/result.") for key in case.book.cells)
    assert coverage.compared + coverage.repeats + coverage.checks == len(case.formulas)


def varied(setting, draw):
    """Flags are turned over, and lists and tables lose entries."""
    if isinstance(setting, bool):
        return setting != (draw.random() < 0.25)
    if isinstance(setting, list):
        kept = [entry for entry in setting if draw.random() < 0.8]
        return [varied(entry, draw) for entry in kept] if draw.random() < 0.8 else []
    if isinstance(setting, dict):
        kept = {name: value for name, value in setting.items() if draw.random() < 0.9}
        return {name: varied(value, draw) for name, value in kept.items()}
    return setting


def with_other_settings(case, draw):
    """A few settings are varied, or taken from another case of the same method."""
    filed = case.settings.model_dump()
    alike = [c for c in map(bundled, BUNDLED) if c.method.name == case.method.name]
    while True:
        chosen = draw.sample(sorted(filed), min(3, len(filed)))
        other = draw.choice(alike).settings.model_dump()
        try:
            settings = case.method.settings.model_validate(
                filed | {name: varied(other[name], draw) for name in chosen}
            )
        except (ValidationError, InputError):
            continue
        book = declared(case.method, settings)
        inputs = {key: case.inputs.get(key, 1.0) for key in book.inputs}
        return replace(case, settings=settings, book=book, inputs=inputs)


@pytest.mark.parametrize("name", BUNDLED)
def test_as_bundled(name):
    assert_wholly_covered(bundled(name))


@pytest.mark.parametrize("name", BUNDLED)
def test_under_other_settings(name):
    draw = random.Random(0)
    for _ in range(6):
        assert_wholly_covered(with_other_settings(bundled(name), draw))
