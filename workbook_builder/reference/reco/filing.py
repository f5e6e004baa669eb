"""What every table starts from."""

from dataclasses import dataclass
from typing import Any

from workbook_builder.reference.bgs import Classes, Sales
from workbook_builder.reference.frames import Results, Settings


@dataclass(frozen=True)
class Filing:
    inputs: dict[str, float]
    settings: Settings
    classes: Classes
    sales: Sales
    out: Results

    def follow(self, key: str, source: float) -> None:
        """An input that was not entered takes its source's value."""
        self.out[key] = self.inputs.setdefault(key, source)

    def departure(self, name: str) -> Any:
        """Where the filing departs from its method, or None if that is unset or switched off."""
        where = self.settings["as_filed"][name]
        return where if where and self.inputs[f"findings/{name}"] == 1 else None
