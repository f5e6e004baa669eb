"""Each command as a function."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from workbook_builder.api.case import Case, FilePath, load_case, loaded, name_or_path, optional_path
from workbook_builder.building.build import build_case
from workbook_builder.cases.values import Change
from workbook_builder.common.reporting import Report
from workbook_builder.recalc import open_engine
from workbook_builder.review.auditing import importing
from workbook_builder.review.auditing import verify as verifying
from workbook_builder.review.diffing import diff as diffing
from workbook_builder.review.explaining import explain as explaining
from workbook_builder.review.opening import is_workbook
from workbook_builder.review.sweeping import sweep as sweeping
from workbook_builder.review.sweeping.scenarios import Range
from workbook_builder.review.tying import tie_out as tying

if TYPE_CHECKING:
    from pandas import DataFrame


def build(
    case: Case | FilePath,
    out: FilePath = "output",
    *,
    engine: str = "formulas",
    force: bool = False,
) -> Report:
    """Write and verify `<case>.xlsx` and `<case>.cells.csv`. A failed build writes nothing."""
    with open_engine(engine) as running:
        source = case if isinstance(case, Case) else load_case(case)
        return build_case(source._loaded, Path(out), running, force)


def verify(
    workbook: FilePath, *, engine: str = "formulas", junit: FilePath | None = None
) -> Report:
    """Audit a workbook that someone has had open."""
    with open_engine(engine) as running:
        return verifying.verify(Path(workbook), running, optional_path(junit))


def import_workbook(workbook: FilePath, folder: FilePath) -> Report:
    """Make a case folder from the inputs now in a workbook."""
    return importing.import_workbook(Path(workbook), Path(folder))


def explain(
    source: Case | FilePath, target: str, *, depth: int = 3, dependents: bool = False
) -> Report:
    """The tree behind a key or a cell or, with `dependents`, ahead of it; or a search's matches."""
    if not isinstance(source, Case) and is_workbook(name_or_path(source)):
        return explaining.explain(Path(source), target, depth, dependents)
    return explaining.explain(loaded(source), target, depth, dependents)


def report(source: Case | FilePath, out: FilePath, *, engine: str = "formulas") -> Report:
    """Verify a case or a workbook, and write one HTML page to read, trace and print."""
    from workbook_builder.webpage.report import report as write_page

    with open_engine(engine) as running:
        if not isinstance(source, Case) and is_workbook(name_or_path(source)):
            return write_page(Path(source), Path(out), running)
        return write_page(loaded(source), Path(out), running)


def diff(a: Case | FilePath, b: Case | FilePath, *, out: FilePath | None = None) -> Report:
    """What changed, and which inputs moved each rate. It is `ok` when nothing differs."""
    first, second = (loaded(case, mislabelled=True) for case in (a, b))
    return diffing.diff(first, second, optional_path(out))


def tie_out(case: Case | FilePath, *, against: FilePath | None = None) -> Report:
    """Compare with the printed figures in a table, or with the case's own."""
    return tying.tie_out(loaded(case), optional_path(against))


def sweep(
    case: Case | FilePath,
    *,
    vary: Mapping[str, Range] | None = None,
    scenarios: FilePath | Mapping[str, Iterable[Change]] | None = None,
    outputs: Sequence[str] = (),
) -> "DataFrame":
    """A row for each scenario, and a column for each varied input and each output, by key.

    Give `vary`, as key: (low, high, steps), or `scenarios`. The outputs are the final rates unless
    named. An impossible scenario has NaN outputs, and its reason in a column `problem`.
    """
    listed = Path(scenarios) if isinstance(scenarios, str | PathLike) else scenarios
    return sweeping.sweep(loaded(case), vary=vary, scenarios=listed, outputs=outputs)
