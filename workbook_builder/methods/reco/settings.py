"""The options of a Rockland Electric case."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from workbook_builder.methods.bgs.settings import BgsSettings, ClassList, RateClass
from workbook_builder.model.axes import Axis
from workbook_builder.model.settings import Key, Name, Named, Settings, require_distinct
from workbook_builder.model.units import PER_KW_MONTH, Unit

Season = Literal["summer", "winter"]
Places = Annotated[int, Field(ge=0, le=6)]


class RecoClass(RateClass):
    """`load_of` makes this class another's whole load priced a second way, outside every total.

    `tariff_name` is what the tariff leaf calls it, such as "1 (Non-TOD)".
    """

    tariff_name: Name | None = None
    load_of: Key | None = None

    @property
    def load_key(self) -> str:
        return self.load_of or self.key

    @model_validator(mode="after")
    def _is_defined_by_the_method(self) -> Self:
        if self.demand and self.time_of_day:
            raise ValueError("this method has no class that is both demand and time_of_day")
        if self.load_of and not self.time_of_day:
            raise ValueError("a class with load_of must be time_of_day")
        return self


class ClassSeason(Settings):
    rate_class: Key
    season: Season


class AsFiled(Settings):
    """Where a filing departs from the method. The first three become switches on Findings."""

    adder_share: ClassSeason | None = None
    energy_only_cost: ClassSeason | None = None
    gross_losses: Season | None = None
    capacity_at_obligation_cost: bool = False


class RecoSettings(BgsSettings):
    classes: Annotated[list[RecoClass], ClassList]
    transmission_in_bid: bool = False
    default_procurement: bool = False
    round_transmission_rate: bool = True
    demand_blocks: Annotated[list[Named], Field(max_length=2)] = []
    demand_charge_places: Places = 2
    demand_allowance: Literal["last_place", "cent"] = "last_place"
    ciep_capacity_places: Places = 4
    as_filed: AsFiled = AsFiled()

    @property
    def demand_unit(self) -> Unit:
        return PER_KW_MONTH.shown(self.demand_charge_places)

    @property
    def demand_step(self) -> float:
        """What Checks allows for the rounding of a demand charge: a cent, or a coarser place."""
        places = 2 if self.demand_allowance == "cent" else min(self.demand_charge_places, 2)
        return Unit("¢/kW-month", 0).of(10 ** (2 - places))

    @property
    def kw_blocks(self) -> Axis:
        return Axis("block", {block.key: block.name for block in self.demand_blocks})

    @property
    def demand_charges(self) -> Axis:
        """One charge, or one for each block of kW."""
        if not self.demand_blocks:
            return Axis("charge", {"demand": "All kW"})
        blocks = {f"demand.{block.key}": block for block in self.demand_blocks}
        charges = Axis("charge", {charge: block.name for charge, block in blocks.items()})
        return charges.within(self.kw_blocks, {c: block.key for c, block in blocks.items()})

    @model_validator(mode="after")
    def _names_fit(self) -> Self:
        require_distinct(self.demand_blocks)
        lenders = [c.key for c in self.classes if not (c.load_of or c.demand)]
        for c in self.classes:
            if c.load_of and c.load_of not in lenders:
                raise ValueError(
                    f"{c.name}: load_of must name another class, with no demand charge"
                )
        classes = self.roster
        for name, slip, kind, keys in (
            ("adder_share", self.as_filed.adder_share, "time_of_day", classes.time_of_day),
            ("energy_only_cost", self.as_filed.energy_only_cost, "demand", classes.demand),
        ):
            if slip and slip.rate_class not in keys:
                raise ValueError(
                    f"as_filed.{name} names {slip.rate_class!r}, which is not a {kind} class of "
                    "this case; remove it and its finding"
                )
        return self
