"""How much of a workbook its reference really covers, so that no report claims more."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import Any

from workbook_builder.cases.case import LoadedCase
from workbook_builder.common.errors import did_you_mean
from workbook_builder.common.reporting import counted
from workbook_builder.review.comparison import is_check

_MOST_KEYS_NAMED = 3


@dataclass(frozen=True)
class Coverage:
    """`compared` counts the formulas to which the reference gives a value. The others follow from
    those by the workbook's own wiring, which nothing checks: `repeats` only show another cell, and
    `checks` are live checks. Any further formula is a fault."""

    compared: int
    repeats: int
    checks: int
    summary_not_compared: list[str]
    unmatched_keys: list[str]
    warnings: list[str]

    @property
    def data(self) -> dict[str, Any]:
        """The `reference` field of a report's JSON."""
        return {name: value for name, value in vars(self).items() if name != "warnings"}

    @property
    def exception(self) -> str:
        """The end of any sentence that vouches for the workbook."""
        cells = counted(len(self.summary_not_compared), "Summary cell")
        return f", except for {cells} that the reference omits" * bool(self.summary_not_compared)

    @property
    def sentence(self) -> str:
        """What may be said of a workbook that has no faults."""
        others = []
        if self.repeats:
            others.append(f"{self.repeats:,} only repeat{'s' * (self.repeats == 1)} another cell")
        if self.checks:
            others.append(f"{self.checks:,} make{'s' * (self.checks == 1)} up the checks")
        matching = f"{self.compared:,} match{'es' * (self.compared == 1)} the reference"
        return matching + f"; {' and '.join(others)}" * bool(others)


def coverage_of(case: LoadedCase, keys: Container[str] | None = None) -> Coverage:
    """`keys` are those of a saved workbook, which may lack some of today's cells."""
    formulas = [cell for cell in case.formulas if keys is None or cell.key in keys]
    book, given = case.book, case.reference_values()
    omitted = [cell for cell in formulas if cell.key not in given]
    checks = {cell for cell in omitted if is_check(book, cell)}
    repeats = {cell for cell in omitted if cell.origin is not cell} - checks
    summary = [cell.key for cell in book.summary.cells.values() if cell in repeats]
    unmatched = [str(key) for key in given if key not in book.cells]

    warnings = []
    if summary:
        warnings.append(
            f"The reference omits {counted(len(summary), 'Summary cell')} ({_some(summary)}), so "
            "nothing checks that the Summary shows the right lines. Add them to the reference of "
            f"the method {case.method.name!r}."
        )
    if unmatched:
        hint = did_you_mean(unmatched[0], [cell.key for cell in omitted])
        warnings.append(
            f"The reference gives {counted(len(unmatched), 'key')} that no cell has "
            f"({_some(unmatched)}). {hint}Correct or remove them in the reference of the method "
            f"{case.method.name!r}."
        )
    compared = len(formulas) - len(omitted)
    return Coverage(compared, len(repeats), len(checks), summary, unmatched, warnings)


def _some(keys: Sequence[str]) -> str:
    return ", ".join(keys[:_MOST_KEYS_NAMED]) + ", ..." * (len(keys) > _MOST_KEYS_NAMED)
