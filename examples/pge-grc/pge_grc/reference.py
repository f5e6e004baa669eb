"""The method a second time, from the README's description and without the declarations."""

from collections.abc import Mapping
from typing import Any


def calculate(inputs: Mapping[str, float], settings: Mapping[str, Any]) -> dict[str, float]:
    raise NotImplementedError("the reference has yet to be written; the README describes it")
