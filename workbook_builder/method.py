"""What a method is: its settings, its declarations and its independent reference."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StringConstraints

from workbook_builder.files.labels import fold
from workbook_builder.model.book import Book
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
        for spelling in {fold(item.key), fold(item.name)}:
            if other := seen.get(spelling):
                raise ValueError(f"{item.name!r} and {other.name!r} need different keys and names")
            seen[spelling] = item


class Period(Settings):
    """The billing days, `end` excluded, and whether there is interval usage for them."""

    start: date
    end: date
    metered: bool


@dataclass(frozen=True)
class Hours:
    """Marks a method whose settings have a `period`, and whose table `hourly` has a `price` column.

    `market` is the kind of price that the tariff names. With `takes_usage`, the table also has
    a `kwh` column of inputs whenever the period is metered.
    """

    market: str
    takes_usage: bool = False


@dataclass(frozen=True)
class Rolled:
    """The settings `years` later, as case.toml holds them, and where the inputs start from.

    `carry` lists the old keys that a new input may take its value from, the best first.
    `known` holds values that need no review, such as day counts.
    """

    years: int
    settings: dict[str, Any]
    carry: Callable[[str], Iterable[str]]
    known: Mapping[str, float]


Reference = Callable[[Mapping[str, float], Mapping[str, Any]], Mapping[str, float]]


@dataclass(frozen=True)
class Method:
    """`declare(book, settings)` adds the tables. `reference(inputs, settings)` calculates the
    same cells again, by key, from the inputs and the settings as a plain dictionary.

    `lists` names settings that are a CSV table's row labels, as (file, heading).
    """

    name: str
    declare: Callable[[Book, Any], None]
    reference: Reference
    settings: type[Settings] = Settings
    roll: Callable[[Any, int], Rolled] | None = None
    lists: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    hours: Hours | None = None
