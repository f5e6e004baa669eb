"""The settings that every BGS case has: its year, its auctions and its classes."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property
from typing import Annotated, Self

from pydantic import Field, model_validator

from workbook_builder.methods.limits import MAX_CLASSES
from workbook_builder.model.axes import Axis
from workbook_builder.model.settings import Name, Named, Settings, Year, require_distinct
from workbook_builder.model.tables import Table
from workbook_builder.model.terms import Term

ClassList = Field(min_length=1, max_length=MAX_CLASSES)


class RateClass(Named):
    """`description` says whom the class serves. `block_limit` is the first block's kWh a month."""

    description: Name | None = None
    time_of_day: bool = False
    summer_blocks: bool = False
    block_limit: Annotated[int, Field(ge=1, le=1_000_000)] | None = None
    demand: bool = False
    typical_customers: Annotated[list[Named], Field(max_length=20)] = []

    @model_validator(mode="after")
    def _blocks_stand_alone(self) -> Self:
        if self.summer_blocks and (self.time_of_day or self.demand):
            raise ValueError("a class with summer_blocks cannot be time_of_day or demand too")
        if self.block_limit and not self.summer_blocks:
            raise ValueError("block_limit is only for a class with summer_blocks; remove it")
        return self

    @property
    def load_key(self) -> str:
        """The class whose sales and obligations this one is priced on."""
        return self.key


class BgsSettings(Settings):
    """`true_ups` gives, for a delivery year, the auctions that were bid on a proxy price.

    `board_orders` gives, for an auction's year, the date of the Board Order that set that price.
    """

    year: Year
    auctions: Annotated[int, Field(ge=1, le=10)]
    illustrative_years: Annotated[int, Field(ge=0, le=10)] = 0
    true_ups: dict[str, list[Year]] = {}
    board_orders: dict[Annotated[str, Field(pattern=r"^\d{4}$")], date] = {}
    assumptions: list[Annotated[str, Field(max_length=2000)]] = []
    classes: Sequence[RateClass]

    @cached_property
    def roster(self) -> "Classes":
        return Classes(self.classes)

    @property
    def delivery_years(self) -> range:
        return range(self.year, self.year + self.illustrative_years + 1)

    def auctions_serving(self, year: int) -> Axis:
        held = range(year - self.auctions + 1, year + 1)
        return Axis("auction", {str(a): f"{a} Auction" for a in held})

    def trued_up(self, year: int) -> Axis:
        return self.auctions_serving(year).only(map(str, self.true_ups.get(str(year), [])))

    def describe_classes(self, table: Table) -> None:
        if said := [f"{c.name} ({c.description})" for c in self.classes if c.description]:
            table.footnote(", ".join(said) + ".", mark="Classes:")

    def price_table(self, year: int) -> str:
        """The key of a delivery year's Table A."""
        return "A" if year == self.year else f"A-{year}"

    @model_validator(mode="after")
    def _true_ups_fit_the_years(self) -> Self:
        years = [str(year) for year in self.delivery_years]
        for year, auctions in self.true_ups.items():
            if year not in years:
                raise ValueError(
                    f"true_ups names {year}; the delivery years are {', '.join(years)}"
                )
            for auction in auctions:
                if str(auction) not in self.auctions_serving(int(year)):
                    raise ValueError(f"true_ups: the {auction} auction does not serve {year}")
        return self

    @model_validator(mode="after")
    def _customers_are_distinct(self) -> Self:
        require_distinct(customer for c in self.classes for customer in c.typical_customers)
        return self


class Classes:
    """A case's classes, and which of them are billed in each way."""

    def __init__(self, classes: Sequence[RateClass]) -> None:
        require_distinct(classes)
        self.all = Axis("class", {c.key: c.name for c in classes})
        self.with_load = self.all.only(c.key for c in classes if c.load_key == c.key)
        self.time_of_day = self.all.only(c.key for c in classes if c.time_of_day)
        self.flat = self.all.without(self.time_of_day)
        self.blocked = self.all.only(c.key for c in classes if c.summer_blocks)
        self.demand = self.all.only(c.key for c in classes if c.demand)
        self.non_demand = self.all.without(self.demand)
        self._on_load = self.all.within(self.all, {c.key: c.load_key for c in classes})

    def of_own_load(self, term: Term) -> Term:
        """For every class, the value of the class whose load it is priced on."""
        return term.under(self._on_load)
