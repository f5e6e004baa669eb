"""The names in the whitepaper's tables."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from workbook_builder.common.limits import MAX_CLASSES
from workbook_builder.model.settings import Name, Named, Settings, require_distinct


class Utility(Named):
    classes: Annotated[list[Named], Field(min_length=1, max_length=MAX_CLASSES)]

    @property
    def columns(self) -> dict[str, str]:
        return {f"{self.key}.{one.key}": one.name for one in self.classes}


class WhitepaperSettings(Settings):
    """`lines` are the FERC lines of Tables A-1 to A-4, and `rate_class` is that of A-5 to A-8."""

    lines: Annotated[list[Name], Field(min_length=4, max_length=4)]
    rate_class: Name
    utilities: Annotated[list[Utility], Field(min_length=1, max_length=MAX_CLASSES)]

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        require_distinct(self.utilities)
        for utility in self.utilities:
            require_distinct(utility.classes)
        return self
