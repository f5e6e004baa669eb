"""Treatments that a later release corrected. A case saved before then keeps its old result."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from workbook_builder.common.release import is_earlier


@dataclass(frozen=True)
class Correction:
    """`setting` chooses the treatment: an earlier case gets `old`, and the correction is `new`.

    `release` is the first that has it. `summary` is a sentence on what the old treatment does.
    `affects` tells from a case's settings, as case.toml holds them, whether it can matter.
    """

    method: str
    release: str
    setting: str
    old: str | bool
    new: str | bool
    summary: str
    affects: Callable[[Mapping[str, Any]], bool] = lambda settings: True

    @property
    def remedy(self) -> str:
        value = f'"{self.new}"' if isinstance(self.new, str) else str(self.new).lower()
        return f"To take the correction, write {self.setting} = {value} under [settings]"


CORRECTIONS: list[Correction] = []


def corrections_since(release: str, method: str, settings: Mapping[str, Any]) -> list[Correction]:
    """Those that a case of this release has not already taken or declined."""
    return [
        correction
        for correction in CORRECTIONS
        if correction.method == method
        and is_earlier(release, correction.release)
        and correction.setting not in settings
        and correction.affects(settings)
    ]
