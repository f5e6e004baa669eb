"""The methods that a case may name. The only place where declarations meet their reference."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from workbook_builder.cases.installed import offers
from workbook_builder.cases.plugins import installed_method
from workbook_builder.common.errors import DeclarationError, InputError, Problem, did_you_mean
from workbook_builder.model.definition import Method

# Each name's package, the same under methods/ and under reference/.
BUILT_IN = {
    "reco": "reco",
    "pseg": "pseg",
    "acos-whitepaper": "acos.whitepaper",
    "acos-study": "acos.study",
    "rge-supply": "rge_supply",
    "reconciliation": "riders.reconciliation",
    "ciep": "riders.ciep",
}
_registered: dict[str, Method] = {}


def register_method(method: Method) -> None:
    """Let cases name this method. A case folder cannot bring code of its own."""
    if method.name in BUILT_IN:
        raise DeclarationError(f"{method.name!r} is the name of a built-in method")
    _registered[method.name] = method


def find_method(name: str, package: str = "", where: str = "method") -> Method:
    """`package` is the one that the case names, if any. No other package's method will do."""
    if name in _registered:
        return _registered[name]
    if name in BUILT_IN:
        if package:
            what = f"{name!r} is the name of a built-in method, not one of the package {package}"
            remedy = "Remove `package` to use the built-in one, or have the package's renamed."
            raise InputError(Problem(where, what, remedy))
        return _built_in(name)
    if method := installed_method(name, package, where):
        return method
    names = list(dict.fromkeys([*BUILT_IN, *_registered, *(o.entry.name for o in offers())]))
    remedy = (
        f"{did_you_mean(name, names)}The methods are {', '.join(names)}. "
        "Any other must be in an installed package; ask its author which one."
    )
    raise InputError(Problem(where, f"there is no method {name!r}", remedy))


def reference_module(name: str) -> str:
    """Where a built-in method's `calculate` is."""
    return f"workbook_builder.reference.{BUILT_IN[name]}"


def _built_in(name: str) -> Method:
    def reference(inputs: Mapping[str, float], settings: Mapping[str, Any]) -> dict[str, float]:
        # Imported late: pandas is slow to load, and explaining a cell does not need it.
        module = import_module(reference_module(name))
        return dict(module.calculate(inputs, settings))

    module = import_module(f"workbook_builder.methods.{BUILT_IN[name]}")
    return Method(
        name,
        module.declare,
        reference,
        module.SETTINGS,
        roll=getattr(module, "roll", None),
        compliance=getattr(module, "compliance", None),
        lists=getattr(module, "LISTS", {}),
        hours=getattr(module, "HOURS", None),
    )
