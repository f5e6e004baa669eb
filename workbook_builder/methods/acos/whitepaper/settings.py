"""The names in the whitepaper's tables."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from workbook_builder import Name, Named, Settings, Year, require_distinct
from workbook_builder.methods.limits import MAX_CLASSES


class ServiceClass(Named):
    description: Name = ""


class Utility(Named):
    classes: Annotated[list[ServiceClass], Field(min_length=1, max_length=MAX_CLASSES)]

    @property
    def columns(self) -> dict[str, str]:
        return {
            f"{self.key}.{one.key}": ": ".join(filter(None, [one.name, one.description]))
            for one in self.classes
        }


class WhitepaperSettings(Settings):
    """`lines` are the FERC lines of Tables A-1 to A-4, and `rate_class` is that of A-5 to A-8.

    `surveyed` are the utilities of Table 1, and `bill_impacts` adds Tables 3 and 4.
    """

    lines: Annotated[list[Name], Field(min_length=4, max_length=4)]
    rate_class: Name
    rrq_year: Year | None = None
    bill_impacts: bool = False
    surveyed: Annotated[list[Named], Field(max_length=MAX_CLASSES)] = []
    utilities: Annotated[list[Utility], Field(min_length=1, max_length=MAX_CLASSES)]

    @property
    def rrq(self) -> str:
        return f"{self.rrq_year} RRQ" if self.rrq_year else "RRQ"

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        require_distinct(self.surveyed)
        require_distinct(self.utilities)
        for utility in self.utilities:
            require_distinct(utility.classes)
        return self
