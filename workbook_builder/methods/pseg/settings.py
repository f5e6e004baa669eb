"""The options of a PSE&G case."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from workbook_builder.methods.bgs.settings import BgsSettings, ClassList, RateClass
from workbook_builder.model.axes import Axis
from workbook_builder.model.settings import Key, Name, Named, require_distinct

_ShortList = Field(max_length=100)


class PsegClass(RateClass):
    """Classes with the same `pool` are all priced at the pool's average multiplier.

    `tariff_name` is what the tariff sheets call the class, where that is not its name.
    """

    tariff_name: Name | None = None
    pool: Key | None = None

    @model_validator(mode="after")
    def _pools_are_flat(self) -> Self:
        if self.pool and (self.time_of_day or self.summer_blocks or self.demand):
            raise ValueError("a class in a pool cannot be time_of_day, summer_blocks or demand")
        return self


class UnpricedSchedule(Named):
    """A line of the tariff for which the filing calculates no rate."""

    demand: bool = False


class TransmissionCharge(Named):
    """An `enhancement` is listed under "PJM Transmission Enhancements"."""

    enhancement: bool = False


class PsegSettings(BgsSettings):
    """`tariff_order` lists keys of classes and schedules. Any that it leaves out come last."""

    classes: Annotated[list[PsegClass], ClassList]
    pools: Annotated[list[Named], _ShortList] = []
    unpriced_schedules: Annotated[list[UnpricedSchedule], _ShortList] = []
    transmission_charges: Annotated[list[TransmissionCharge], _ShortList] = []
    tariff_order: Annotated[list[Key], Field(max_length=1000)] = []

    @property
    def pool_columns(self) -> Axis:
        """The pools that have classes, which stand beside the classes in Table 14."""
        used = {c.pool for c in self.classes}
        return Axis("class", {pool.key: pool.name for pool in self.pools if pool.key in used})

    @property
    def pooled(self) -> Axis:
        pools = {c.key: c.pool for c in self.classes if c.pool}
        return self.roster.all.only(pools).within(self.pool_columns, pools)

    @model_validator(mode="after")
    def _names_fit(self) -> Self:
        require_distinct([*self.classes, *self.pools, *self.unpriced_schedules])
        require_distinct(self.transmission_charges)
        for c in self.classes:
            if c.pool and c.pool not in (pool.key for pool in self.pools):
                raise ValueError(f"{c.name}: the pool {c.pool!r} is not listed under pools")
        return self
