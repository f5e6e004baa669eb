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


CORRECTIONS: list[Correction] = [
    Correction(
        "reconciliation",
        "1.1.0",
        "month_between",
        "ignored",
        "deducted",
        "It ignores what is collected in the month between a quarter and its rate, and so bills "
        "that part of a balance twice.",
    ),
    Correction(
        "rge-supply",
        "1.1.0",
        "holiday_rule",
        "none",
        "nerc",
        "It has no holidays but those that the case lists.",
    ),
    Correction(
        "rge-supply",
        "1.1.0",
        "unpriced_kwh",
        "warned",
        "refused",
        "It allows kWh in a time period that has no hours on the billing days, and charges no "
        "energy for them.",
        lambda settings: (
            isinstance(periods := settings.get("time_periods"), list) and len(periods) > 1
        ),
    ),
    Correction(
        "reco",
        "1.1.0",
        "demand_allowance",
        "cent",
        "last_place",
        "Its check of Table F allows only a cent a kW for the rounding of demand charges that "
        "have fewer than two places, and so can fail on correct rates.",
        lambda settings: settings.get("demand_charge_places") in (0, 1),
    ),
]


def reads_any_named_file(release: str) -> bool:
    """Release 1.0 billed a meter file's only column of figures, and ignored what a name said."""
    return is_earlier(release, "1.1.0")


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
