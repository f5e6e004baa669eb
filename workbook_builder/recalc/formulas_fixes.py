"""Where `formulas` would give a wrong number without complaint, and what it gets instead."""

import sys
from collections.abc import Callable
from importlib import import_module
from types import SimpleNamespace
from typing import Any, NoReturn

import formulas
import numpy as np
from formulas import Ranges
from formulas.functions import wrap_ufunc
from formulas.functions.operators import OPERATORS
from formulas.tokens.operand import Error, XlError

from workbook_builder.common.rounding import excel_round
from workbook_builder.recalc.excel_habits import DIGITS, SNAP, as_compared, as_snapped
from workbook_builder.recalc.results import Result, as_result

# A whole column takes `formulas` over a gigabyte.
LARGEST_RANGE = 1_000_000
UNSUPPORTED = XlError("#UNSUPPORTED!")


class Text(str):
    """A text cell's content. Given a plain "5", `formulas` would add it into a SUM."""

    def __float__(self) -> NoReturn:
        raise ValueError("text is not a number")


def error_value(code: str) -> Any:
    return Error.errors.get(code, UNSUPPORTED)


def result_of(value: object) -> Result:
    return as_result(value.item() if isinstance(value, np.generic | np.ndarray) else value)


def fix_functions() -> None:
    """Replace and add functions for the whole process, which is why the engine has its own."""
    _import_statistics_without_scipy()
    # The stock ROUND scales in binary, so that ROUND(1.005,2) is 1.00.
    formulas.get_functions()["ROUND"] = wrap_ufunc(_round)
    # The parser folds --x into +x, which would leave SUMPRODUCT(--(a=1),b) at 0.
    OPERATORS["U+"] = wrap_ufunc(_truth_as_number, input_parser=lambda *values: values)
    formulas.get_functions()[DIGITS] = _on_single_values(as_compared)
    formulas.get_functions()[SNAP] = _on_single_values(as_snapped)


def _import_statistics_without_scipy() -> None:
    """MIN and AVERAGE share a module with functions that need SciPy, whose import takes a second.

    That module is given stand-ins, which import SciPy if one of those functions is ever called.
    """
    if "scipy" in sys.modules:
        return
    interpolate = _ImportedAtFirstUse("scipy.interpolate")
    stand_ins: dict[str, Any] = {
        "scipy": SimpleNamespace(
            stats=_ImportedAtFirstUse("scipy.stats"), linalg=_ImportedAtFirstUse("scipy.linalg")
        ),
        "scipy.interpolate": SimpleNamespace(
            interp1d=lambda *given, **named: interpolate.interp1d(*given, **named)
        ),
    }
    sys.modules.update(stand_ins)
    try:
        import_module("formulas.functions.stat")
    finally:
        for name in stand_ins:
            del sys.modules[name]


class _ImportedAtFirstUse:
    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self._module), name)


def _on_single_values(function: Callable[..., object]) -> Callable[..., Any]:
    """Far quicker than wrap_ufunc. Errors, text, blanks and ranges pass through as they are."""

    def call(*arguments: Any) -> Any:
        arrays = [np.asarray(a.value if isinstance(a, Ranges) else a, object) for a in arguments]
        if all(array.size == 1 for array in arrays):
            values = [array.item() for array in arrays]
            if isinstance(values[0], float):
                return function(*values)
        return arguments[0]

    return call


def _round(value: float, places: float) -> float:
    return excel_round(value, int(places))


def _truth_as_number(value: object) -> object:
    return float(value) if isinstance(value, bool | np.bool_) else value
