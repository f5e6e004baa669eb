"""What every table starts from."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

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

    def obligation_mwh(self) -> pd.DataFrame:
        """The MWh that bear a class's obligations: on-peak only, if it is billed by time of day."""
        return self.sales.billing["on_peak"].combine_first(self.sales.mwh)
