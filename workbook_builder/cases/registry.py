"""The methods that a case may name. The only place where declarations meet their reference."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from workbook_builder.common.errors import DeclarationError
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


def method_names() -> list[str]:
    return [*BUILT_IN, *_registered]


def find_method(name: str) -> Method:
    if name in _registered:
        return _registered[name]
    package = BUILT_IN[name]

    def reference(inputs: Mapping[str, float], settings: Mapping[str, Any]) -> dict[str, float]:
        # Imported late: pandas is slow to load, and explaining a cell does not need it.
        module = import_module(f"workbook_builder.reference.{package}")
        return dict(module.calculate(inputs, settings))

    module = import_module(f"workbook_builder.methods.{package}")
    return Method(
        name,
        module.declare,
        reference,
        module.SETTINGS,
        roll=getattr(module, "roll", None),
        lists=getattr(module, "LISTS", {}),
        hours=getattr(module, "HOURS", None),
    )
