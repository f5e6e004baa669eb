"""Regenerates rate filings as verified, live-formula Excel workbooks.

The names here are the whole public interface; every module within the package is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from workbook_builder.common.release import RELEASE as _RELEASE

if TYPE_CHECKING:
    from workbook_builder.api.case import Case, load_case
    from workbook_builder.api.commands import (
        build,
        diff,
        explain,
        import_workbook,
        report,
        sweep,
        tie_out,
        verify,
    )
    from workbook_builder.api.peak_shares import peak_shares
    from workbook_builder.api.read import read
    from workbook_builder.api.solve import solve
    from workbook_builder.api.testing import assert_matches_reference
    from workbook_builder.cases.registry import register_method
    from workbook_builder.common.clock import billing_hours, hour_key, hour_label
    from workbook_builder.common.errors import DeclarationError, InputError, Problem, did_you_mean
    from workbook_builder.common.holidays import nerc_holidays
    from workbook_builder.common.labels import plain_label
    from workbook_builder.common.reporting import Report
    from workbook_builder.common.rounding import excel_round
    from workbook_builder.files.dates import parse_month
    from workbook_builder.model import functions, units
    from workbook_builder.model.axes import Axis
    from workbook_builder.model.book import Book
    from workbook_builder.model.checks import Checks
    from workbook_builder.model.definition import Hours, Method, Rolled
    from workbook_builder.model.lines import ONE, Line, Lines
    from workbook_builder.model.nodes import TOTAL
    from workbook_builder.model.settings import (
        Key,
        Name,
        Named,
        Period,
        Settings,
        Year,
        require_distinct,
    )
    from workbook_builder.model.tables import Block, Table
    from workbook_builder.model.terms import Term, as_term
    from workbook_builder.model.units import Unit

__version__ = _RELEASE

__all__ = [
    "ONE",
    "TOTAL",
    "Axis",
    "Block",
    "Book",
    "Case",
    "Checks",
    "DeclarationError",
    "Hours",
    "InputError",
    "Key",
    "Line",
    "Lines",
    "Method",
    "Name",
    "Named",
    "Period",
    "Problem",
    "Report",
    "Rolled",
    "Settings",
    "Table",
    "Term",
    "Unit",
    "Year",
    "as_term",
    "assert_matches_reference",
    "billing_hours",
    "build",
    "did_you_mean",
    "diff",
    "excel_round",
    "explain",
    "functions",
    "hour_key",
    "hour_label",
    "import_workbook",
    "load_case",
    "nerc_holidays",
    "parse_month",
    "peak_shares",
    "plain_label",
    "read",
    "register_method",
    "report",
    "require_distinct",
    "solve",
    "sweep",
    "tie_out",
    "units",
    "verify",
]

# Loaded at first use, so that `--help` and the engines' processes start at once.
_HOMES = {
    "api.case": ("Case", "load_case"),
    "api.commands": (
        "build",
        "verify",
        "import_workbook",
        "explain",
        "diff",
        "report",
        "tie_out",
        "sweep",
    ),
    "api.peak_shares": ("peak_shares",),
    "api.read": ("read",),
    "api.solve": ("solve",),
    "api.testing": ("assert_matches_reference",),
    "cases.registry": ("register_method",),
    "common.clock": ("billing_hours", "hour_key", "hour_label"),
    "common.errors": ("DeclarationError", "InputError", "Problem", "did_you_mean"),
    "common.holidays": ("nerc_holidays",),
    "common.labels": ("plain_label",),
    "common.reporting": ("Report",),
    "common.rounding": ("excel_round",),
    "files.dates": ("parse_month",),
    "model.axes": ("Axis",),
    "model.book": ("Book",),
    "model.checks": ("Checks",),
    "model.definition": ("Method", "Hours", "Rolled"),
    "model.nodes": ("TOTAL",),
    "model.settings": (
        "Settings",
        "Key",
        "Name",
        "Named",
        "Period",
        "Year",
        "require_distinct",
    ),
    "model.lines": ("Line", "Lines", "ONE"),
    "model.tables": ("Block", "Table"),
    "model.terms": ("Term", "as_term"),
    "model.units": ("Unit",),
}


def __getattr__(name: str) -> Any:
    if name in ("functions", "units"):
        return import_module(f"{__name__}.model.{name}")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
