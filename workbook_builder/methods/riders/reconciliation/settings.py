"""The options of a reconciliation case, and its calendar of months and quarters."""

from datetime import date
from functools import cached_property
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from workbook_builder.methods.dated_months import month_key, month_label, months_after
from workbook_builder.model.axes import Axis
from workbook_builder.model.settings import Named, Settings, require_distinct

SERVICES = {"rscp": "RSCP", "ciep": "CIEP"}
# A quarter's rate starts this many months after the quarter does: February's in June.
LAG = 4
_QUARTER = 3
_FIRST_MONTHS = (2, 5, 8, 11)


class Cost(Named):
    """A kind of cost, borne by both services unless `only` names one."""

    only: Literal["rscp", "ciep"] | None = None


class Calendar(NamedTuple):
    """The quarters, named for the months reconciled and for those billed, and their months.

    A quarter's key is the month in which its rate takes effect.
    """

    quarters: Axis
    rate_periods: Axis
    reconciled: Axis
    between: Axis
    billed: Axis


class ReconciliationSettings(Settings):
    start: Annotated[date, Field(ge=date(1990, 1, 1), le=date(2100, 1, 1))]
    quarters: Annotated[int, Field(ge=1, le=200)]
    capped: bool
    interest: Literal["treasury", "entered"]
    month_between: Literal["deducted", "ignored"] = "deducted"
    costs: Annotated[list[Cost], Field(max_length=20)]

    def months(self, first: int, count: int = _QUARTER) -> Axis:
        """`count` months, from `first` months after the ledger starts."""
        days = (months_after(self.start, first + n) for n in range(count))
        return Axis("month", {month_key(day): month_label(day) for day in days})

    @cached_property
    def calendar(self) -> Calendar:
        firsts = range(0, self.quarters * _QUARTER, _QUARTER)
        starts = {f"from-{month_key(months_after(self.start, n + LAG))}": n for n in firsts}
        quarters = Axis("quarter", {q: span(self.months(n)) for q, n in starts.items()})

        def each_quarter(lag: int, count: int) -> Axis:
            runs = {quarter: self.months(n + lag, count) for quarter, n in starts.items()}
            months = Axis("month", {m: label for run in runs.values() for m, label in run.items()})
            return months.within(quarters, {m: q for q, run in runs.items() for m in run})

        return Calendar(
            quarters=quarters,
            rate_periods=quarters | {q: span(self.months(n + LAG)) for q, n in starts.items()},
            reconciled=each_quarter(0, _QUARTER),
            between=each_quarter(_QUARTER, 1),
            billed=each_quarter(LAG, _QUARTER),
        )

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


def span(months: Axis) -> str:
    """Months in a few words: "Dec 2026 to Feb 2027"."""
    first, *_, last = (f"{label[:3]} {label[-4:]}" for label in months.values())
    return f"{first} to {last}"
