"""The options of a BGS-CIEP case: where the two utilities' tariffs differ."""

from typing import Annotated, Literal

from pydantic import Field

from workbook_builder.model.settings import Period, Settings


class CiepSettings(Settings):
    period: Period
    loss_factor: Literal["entered", "derived"]
    capacity_includes_tax: bool
    transmission: list[Literal["kw", "kwh"]]
    dcfc: bool = False
    longest_month: Annotated[int, Field(ge=31, le=45)] = 35
