"""Every bundled case agrees with its independent reference, on its own and on random inputs."""

import pytest

from tests.support import BUNDLED, assert_matches_reference, bundled
from workbook_builder.cases.scrambling import scrambled


@pytest.mark.parametrize("name", BUNDLED)
def test_on_its_own_inputs(name):
    assert_matches_reference(bundled(name))
    assert_matches_reference(bundled(name).corrected())


@pytest.mark.parametrize("name", BUNDLED)
def test_on_random_inputs(name):
    for seed in range(12):
        case = scrambled(bundled(name), seed)
        assert any(case.values[c.key] != bundled(name).values[c.key] for c in case.book.results)
        assert_matches_reference(case)


@pytest.mark.parametrize("name", BUNDLED)
def test_every_input_is_used(name):
    book = bundled(name).book
    rules = [rule.cell for rule in book.checks.requirements]
    users = [cell for cell in book.order if cell.table is not book.checks.table] + rules
    used = {precedent.key for cell in users for precedent in cell.precedents}
    # The whitepaper's Tables 1 and 4 record what was filed, and say that nothing follows from them.
    records = ("1/", "4/") if name == "ny-acos" else ()
    assert [key for key in book.inputs if key not in used and not key.startswith(records)] == []
