"""The Python interface: each command as a function, and the case that they work on."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from workbook_builder.building import build_case
from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.hourly import MarketOptions
from workbook_builder.cases.loading import load
from workbook_builder.cases.rolling import rolled_forward
from workbook_builder.cases.saving import case_files
from workbook_builder.cases.values import Change
from workbook_builder.files.writing import write_folder
from workbook_builder.recalc import open_engine
from workbook_builder.reporting import Report
from workbook_builder.review.auditing import importing
from workbook_builder.review.auditing import verify as verifying
from workbook_builder.review.diffing import diff as diffing
from workbook_builder.review.explaining import explain as explaining
from workbook_builder.review.opening import is_workbook, open_case
from workbook_builder.review.sweeping import sweep as sweeping
from workbook_builder.review.sweeping.scenarios import Range
from workbook_builder.review.tying import tie_out as tying
from workbook_builder.xlsx.writer import INDEX_COLUMNS, content_of, index_rows

if TYPE_CHECKING:
    from pandas import DataFrame

FilePath = str | PathLike[str]


class Case:
    """A method with one set of inputs, from `load_case`. It never changes; methods give copies."""

    def __init__(self, _loaded: LoadedCase) -> None:
        self._loaded = _loaded

    def __repr__(self) -> str:
        return f"<Case {self.name}>"

    def __getitem__(self, key: str) -> float | None:
        """The value of any cell; None for an optional input that is blank."""
        return self._loaded.values.get(self._loaded.cell(key).key)

    @property
    def name(self) -> str:
        return self._loaded.name

    @property
    def warnings(self) -> list[str]:
        """What a build would warn of, such as a price that looks as if it were in another unit."""
        return self._loaded.warnings

    def with_inputs(self, changes: Mapping[str, Change]) -> "Case":
        """Numbers, or text as a table would hold it. None clears an optional input."""
        return Case(self._loaded.changed(changes, "input"))

    def corrected(self) -> "Case":
        """With every as-filed switch off."""
        return Case(self._loaded.corrected())

    def rolled_forward(self, year: int) -> "Case":
        return Case(rolled_forward(self._loaded, year))

    def results(self) -> "DataFrame":
        """Every input and formula, by key, with the columns of the cells.csv file."""
        from pandas import DataFrame, Index

        content = content_of(self._loaded)
        keys = Index([cell.key for cell in content.layout.addresses], name="key")
        return DataFrame(index_rows(content), index=keys, columns=list(INDEX_COLUMNS))

    def save(self, folder: FilePath) -> None:
        """Write a case folder. One that exists is never overwritten."""
        write_folder(Path(folder), case_files(self._loaded))


def load_case(
    case: FilePath,
    *,
    prices: FilePath | None = None,
    usage: FilePath | None = None,
    location: str | None = None,
    start: date | None = None,
    end: date | None = None,
) -> Case:
    """A bundled case by name, or a folder. The other arguments replace its [market] section's."""
    market = MarketOptions(_path(prices), _path(usage), location, start, end)
    return Case(load(_name_or_path(case), market))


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
        return verifying.verify(Path(workbook), running, _path(junit))


def import_workbook(workbook: FilePath, folder: FilePath) -> Report:
    """Make a case folder from the inputs now in a workbook."""
    return importing.import_workbook(Path(workbook), Path(folder))


def explain(
    source: Case | FilePath, target: str, *, depth: int = 3, dependents: bool = False
) -> Report:
    """The tree behind a key or a cell or, with `dependents`, ahead of it."""
    if not isinstance(source, Case) and is_workbook(_name_or_path(source)):
        return explaining.explain(Path(source), target, depth, dependents)
    return explaining.explain(_loaded(source), target, depth, dependents)


def diff(a: Case | FilePath, b: Case | FilePath, *, out: FilePath | None = None) -> Report:
    """What changed, and which inputs moved each rate. It is `ok` when nothing differs."""
    return diffing.diff(_loaded(a), _loaded(b), _path(out))


def tie_out(case: Case | FilePath, *, against: FilePath | None = None) -> Report:
    """Compare with the printed figures in a table, or with the case's own."""
    return tying.tie_out(_loaded(case), _path(against))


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
    return sweeping.sweep(_loaded(case), vary=vary, scenarios=listed, outputs=outputs)


def _loaded(case: Case | FilePath) -> LoadedCase:
    return case._loaded if isinstance(case, Case) else open_case(_name_or_path(case))


def _name_or_path(case: FilePath) -> str | Path:
    """Only text can be a bundled name."""
    return case if isinstance(case, str) else Path(case)


def _path(path: FilePath | None) -> Path | None:
    return None if path is None else Path(path)
