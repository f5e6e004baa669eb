"""Regenerates rate filings as verified, live-formula Excel workbooks.

The names here are the whole public interface; every module within the package is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from workbook_builder.api.case import Case, load_case
    from workbook_builder.api.commands import (
        build,
        diff,
        explain,
        import_workbook,
        sweep,
        tie_out,
        verify,
    )
    from workbook_builder.api.testing import assert_matches_reference
    from workbook_builder.cases.registry import register_method
    from workbook_builder.common.errors import DeclarationError, InputError
    from workbook_builder.common.reporting import Report
    from workbook_builder.common.rounding import excel_round
    from workbook_builder.model import functions, units
    from workbook_builder.model.axes import Axis
    from workbook_builder.model.book import Book
    from workbook_builder.model.definition import Method
    from workbook_builder.model.settings import Settings
    from workbook_builder.model.units import Unit

__all__ = [
    "Axis",
    "Book",
    "Case",
    "DeclarationError",
    "InputError",
    "Method",
    "Report",
    "Settings",
    "Unit",
    "assert_matches_reference",
    "build",
    "diff",
    "excel_round",
    "explain",
    "functions",
    "import_workbook",
    "load_case",
    "register_method",
    "sweep",
    "tie_out",
    "units",
    "verify",
]

# Loaded at first use, so that `--help` and the engines' processes start at once.
_HOMES = {
    "api.case": ("Case", "load_case"),
    "api.commands": ("build", "verify", "import_workbook", "explain", "diff", "tie_out", "sweep"),
    "api.testing": ("assert_matches_reference",),
    "cases.registry": ("register_method",),
    "common.errors": ("DeclarationError", "InputError"),
    "common.reporting": ("Report",),
    "common.rounding": ("excel_round",),
    "model.axes": ("Axis",),
    "model.book": ("Book",),
    "model.definition": ("Method",),
    "model.settings": ("Settings",),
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
