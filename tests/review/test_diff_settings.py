"""Settings that differ are named, even where no rate moves."""

from dataclasses import replace

import workbook_builder as wb
from workbook_builder import units
from workbook_builder.review.diffing.changes import changes_between


class Options(wb.Settings):
    basis: str = "peak"
    months: list[int] = [6, 7]
    classes: list[dict[str, str]] = [{"key": "a", "name": "Homes"}, {"key": "b", "name": "Shops"}]


def declare(book, _settings):
    cost = book.table("1", "Cost").singles().input("cost", "Cost", units.DOLLARS, "a test")
    book.summary.singles().line("half", "Half", cost / 2, units.DOLLARS)


def test_each_setting_that_differs_is_named_and_a_class_goes_by_its_key(small_case):
    case = replace(small_case(declare, {"1/cost": 10}), settings=Options())
    other = Options(months=[6], classes=[{"key": "b", "name": "Stores"}])
    changes = changes_between(case, replace(case, settings=other))
    assert changes and changes.changed_rates == []
    assert changes.settings == {
        "months": ([6, 7], [6]),
        "classes": (["a", "b"], ["b"]),
        "classes.b.name": ("Shops", "Stores"),
    }
    assert not changes_between(case, case)
