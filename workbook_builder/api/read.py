"""The `read` command as a function."""

from pathlib import Path

from workbook_builder.api.case import Case, FilePath, loaded, name_or_path
from workbook_builder.cases.reshaping import reshaped
from workbook_builder.common.reporting import Report
from workbook_builder.reading import read as reading
from workbook_builder.review.opening import is_workbook


def read(
    file: FilePath, folder: FilePath, source: Case | FilePath, *, year: int | None = None
) -> Report:
    """Make the new case `folder` from a filing's PDF or text, in the shape of `source`.

    With `year`, `source` is first rolled forward to it. It is `ok` when nothing needs a person.
    """
    if isinstance(source, Case) or is_workbook(name_or_path(source)):
        start = loaded(source)
    else:  # its settings may have been changed since its tables were written
        start = reshaped(name_or_path(source)).case
        if year not in (None, getattr(start.settings, "year", None)):
            start = loaded(source)  # only a whole case can be rolled forward
    return reading.read(Path(file), Path(folder), start, year)
