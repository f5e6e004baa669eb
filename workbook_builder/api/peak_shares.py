"""The `peak-shares` command as a function."""

from datetime import date
from pathlib import Path

from workbook_builder.api.case import FilePath, name_or_path
from workbook_builder.cases.market import Wanted
from workbook_builder.cases.market_inputs import require_choices
from workbook_builder.cases.peak_shares import write_peak_shares
from workbook_builder.common.reporting import Report


def peak_shares(
    folder: FilePath,
    rate_class: str,
    usage: FilePath,
    *,
    start: date | None = None,
    end: date | None = None,
    usage_column: str | None = None,
    meter: str | None = None,
    exports: str | None = None,
    repeated_hour: str | None = None,
) -> Report:
    """Write a class's shares in Tables 1 and 2, from its interval load, into a case folder.

    Every whole month of `usage` is read, unless `start` or `end` narrows them. The other
    arguments are those of `load_case`.
    """
    require_choices(exports, repeated_hour)
    wanted = Wanted(
        start,
        end,
        usage_column or "",
        meter=meter or "",
        exports=exports or "",
        repeated_hour=repeated_hour or "",
    )
    return write_peak_shares(name_or_path(folder), rate_class, Path(usage), wanted)
