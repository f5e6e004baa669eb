"""Settings: what gives a case its shape, and the types that methods' settings share."""

from collections.abc import Iterable
from datetime import date
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StringConstraints

from workbook_builder.common.labels import plain_label
from workbook_builder.model.nodes import TOTAL


class Settings(BaseModel):
    """The shape of a case: its classes, years and options. Numbers to calculate with are inputs."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, defer_build=True)


def _usable_as_key(key: str) -> str:
    if not key.isascii() or not key.replace("_", "").isalnum() or key != key.lower():
        raise ValueError("a key is made of small letters, digits and _, such as 'sc2_dem'")
    if key == TOTAL:
        raise ValueError(f"the key {TOTAL!r} is kept for totals")
    return key


Key = Annotated[str, StringConstraints(max_length=40), AfterValidator(_usable_as_key)]
Name = Annotated[str, StringConstraints(min_length=1, max_length=120)]
Paragraph = Annotated[str, StringConstraints(max_length=2000)]
Year = Annotated[int, Field(ge=1990, le=2190)]


class Named(Settings):
    """A class or the like: `key` appears in cell keys, and `name` in headings."""

    key: Key
    name: Name


def require_distinct(items: Iterable[Named]) -> None:
    """For a settings validator: a table's heading must point to one item only."""
    seen: dict[str, Named] = {}
    for item in items:
        for spelling in {plain_label(item.key), plain_label(item.name)}:
            if other := seen.get(spelling):
                raise ValueError(f"{item.name!r} and {other.name!r} need different keys and names")
            seen[spelling] = item


class Period(Settings):
    """The billing days, `end` excluded, and whether there is interval usage for them."""

    start: date
    end: date
    metered: bool
