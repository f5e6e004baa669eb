"""The options of a BGS-CIEP case: where the two utilities' tariffs differ."""

from datetime import date
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from workbook_builder.model.settings import Period, Settings


def _in_order(days: list[date]) -> list[date]:
    return sorted(set(days))


class CiepSettings(Settings):
    period: Period
    loss_factor: Literal["entered", "derived"]
    capacity_includes_tax: bool
    transmission: list[Literal["kw", "kwh"]]
    rate_changes: Annotated[list[date], Field(max_length=100), AfterValidator(_in_order)] = []
    dcfc: bool = False
    longest_month: Annotated[int, Field(ge=31, le=45)] = 35
