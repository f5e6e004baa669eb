"""The options of a reconciliation case, and its calendar of months and quarters."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from workbook_builder.methods.dated_months import month_key, month_label, months_after
from workbook_builder.model.settings import Named, Settings, require_distinct

SERVICES = {"rscp": "RSCP", "ciep": "CIEP"}
QUARTER = 3
# A quarter's rate starts this many months after the quarter does: February's in June.
LAG = 4
_FIRST_MONTHS = (2, 5, 8, 11)


class Cost(Named):
    """A kind of cost, borne by both services unless `only` names one."""

    only: Literal["rscp", "ciep"] | None = None


@dataclass(frozen=True)
class Quarter:
    """The months reconciled, and those in which the rate that results is billed."""

    reconciled: list[str]
    billed: list[str]
    reconciled_label: str
    billed_label: str


class ReconciliationSettings(Settings):
    start: Annotated[date, Field(ge=date(1990, 1, 1), le=date(2100, 1, 1))]
    quarters: Annotated[int, Field(ge=1, le=200)]
    capped: bool
    interest: Literal["treasury", "entered"]
    costs: Annotated[list[Cost], Field(max_length=20)]

    def months(self, first: int, count: int) -> dict[str, str]:
        """Keys and labels of `count` months, from `first` months after the ledger starts."""
        days = (months_after(self.start, first + n) for n in range(count))
        return {month_key(day): month_label(day) for day in days}

    @cached_property
    def ledger_months(self) -> dict[str, str]:
        return self.months(0, self.quarters * QUARTER)

    @cached_property
    def calendar(self) -> dict[str, Quarter]:
        """Each quarter, under the month in which its rate takes effect."""
        found = {}
        for first in range(0, self.quarters * QUARTER, QUARTER):
            reconciled, billed = self.months(first, QUARTER), self.months(first + LAG, QUARTER)
            quarter = Quarter(list(reconciled), list(billed), span(reconciled), span(billed))
            found[f"from-{quarter.billed[0]}"] = quarter
        return found

    @cached_property
    def rate_periods(self) -> dict[str, str]:
        return {key: quarter.billed_label for key, quarter in self.calendar.items()}

    def costs_of(self, service: str) -> list[Cost]:
        return [cost for cost in self.costs if cost.only in (None, service)]

    @model_validator(mode="after")
    def _is_a_ledger(self) -> Self:
        if self.start.day != 1 or self.start.month not in _FIRST_MONTHS:
            raise ValueError("start must be the first of February, May, August or November")
        require_distinct(self.costs)
        for service, name in SERVICES.items():
            if not self.costs_of(service):
                raise ValueError(f"costs needs an entry that applies to {name}")
        return self


def span(months: dict[str, str]) -> str:
    """Months in a few words: "Dec 2026 to Feb 2027"."""
    first, *_, last = (f"{label[:3]} {label[-4:]}" for label in months.values())
    return f"{first} to {last}"
