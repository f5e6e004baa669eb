"""Regenerates rate filings as verified, live-formula Excel workbooks.

The names here are the whole public interface; every module within the package is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from workbook_builder.api import (
        Case,
        build,
        diff,
        explain,
        import_workbook,
        load_case,
        sweep,
        tie_out,
        verify,
    )
    from workbook_builder.errors import DeclarationError, InputError
    from workbook_builder.method import Method, Settings
    from workbook_builder.model import functions, units
    from workbook_builder.model.book import Book
    from workbook_builder.model.units import Unit
    from workbook_builder.registry import register_method
    from workbook_builder.reporting import Report
    from workbook_builder.rounding import excel_round

__all__ = [
    "Book",
    "Case",
    "DeclarationError",
    "InputError",
    "Method",
    "Report",
    "Settings",
    "Unit",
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
    "api": (
        *("Case", "load_case", "build", "verify", "import_workbook"),
        *("explain", "diff", "tie_out", "sweep"),
    ),
    "errors": ("DeclarationError", "InputError"),
    "method": ("Method", "Settings"),
    "model.book": ("Book",),
    "model.units": ("Unit",),
    "registry": ("register_method",),
    "reporting": ("Report",),
    "rounding": ("excel_round",),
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
