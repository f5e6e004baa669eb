"""A case in Python, and the ways in which a caller may name one."""

from collections.abc import Mapping
from datetime import date
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.loading import load
from workbook_builder.cases.market_inputs import MarketOptions
from workbook_builder.cases.rolling import compliance_filing, rolled_forward
from workbook_builder.cases.saving import case_files
from workbook_builder.cases.values import Change
from workbook_builder.files.writing import write_folder
from workbook_builder.review.opening import open_case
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
        """The value in force in any cell; None for an optional input that is blank."""
        return self._loaded.values.get(self._loaded.cell(key).key)

    @property
    def name(self) -> str:
        return self._loaded.name

    @property
    def warnings(self) -> list[str]:
        """What a build would warn of, such as a price that looks as if it were in another unit."""
        return self._loaded.warnings

    def with_inputs(self, changes: Mapping[str, Change]) -> "Case":
        """Numbers, or text as a table would hold it.

        None clears an optional input, and makes one that can follow another cell do so.
        """
        return Case(self._loaded.changed(changes, "input"))

    def corrected(self) -> "Case":
        """With every as-filed switch off, and every finding's corrected inputs."""
        return Case(self._loaded.corrected())

    def rolled_forward(self, year: int) -> "Case":
        return Case(rolled_forward(self._loaded, year))

    def compliance_filing(self) -> "Case":
        """The same year's, without findings or printed figures, and with what changes stale."""
        return Case(compliance_filing(self._loaded))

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
    price_column: str | None = None,
    usage_column: str | None = None,
    meter: str | None = None,
    exports: str | None = None,
    repeated_hour: str | None = None,
) -> Case:
    """A bundled case by name, or a folder. The other arguments replace its [market] section's."""
    market = MarketOptions(
        *(optional_path(prices), optional_path(usage), location, start, end),
        *(price_column, usage_column, meter, exports, repeated_hour),
    )
    return Case(load(name_or_path(case), market))


def loaded(case: Case | FilePath, *, mislabelled: bool = False) -> LoadedCase:
    if isinstance(case, Case):
        return case._loaded
    return open_case(name_or_path(case), mislabelled=mislabelled)


def name_or_path(case: FilePath) -> str | Path:
    """Only text can be a bundled name."""
    return case if isinstance(case, str) else Path(case)


def optional_path(path: FilePath | None) -> Path | None:
    return None if path is None else Path(path)
