"""What a method is: its settings, its declarations and its independent reference."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from workbook_builder.model.book import Book
from workbook_builder.model.settings import Settings


@dataclass(frozen=True)
class Hours:
    """Marks a method whose settings have a `period`, and whose table `hourly` has a `price` column.

    `market` is the kind of price that the tariff names. With `takes_usage`, the table also has
    a `kwh` column of inputs whenever the period is metered. Prices from a grid operator other
    than `operator` are refused, and those of a node that is not of `node_type` get a warning.
    """

    market: str
    takes_usage: bool = False
    operator: str = ""
    node_type: str = ""


@dataclass(frozen=True)
class Rolled:
    """The settings `years` later, as case.toml holds them, and where the inputs start from.

    `carry` lists the old keys that a new input may take its value from, the best first.
    `known` holds values that need no review, such as day counts. `is_stale` says which of the
    inputs that are carried over need review. `placeholders` are those whose real figure cannot be
    known yet, so that confirming them does not make the rates final.
    """

    years: int
    settings: dict[str, Any]
    carry: Callable[[str], Iterable[str]]
    known: Mapping[str, float]
    is_stale: Callable[[str], bool] = lambda key: True
    placeholders: Container[str] = ()


Reference = Callable[[Mapping[str, float], Mapping[str, Any]], Mapping[str, float]]


@dataclass(frozen=True)
class Method:
    """`declare(book, settings)` adds the tables. `reference(inputs, settings)` calculates the
    same cells again, by key, from the inputs and the settings as a plain dictionary.

    `lists` names settings that are a CSV table's row labels, as (file, heading).
    `compliance(settings)` is to the same year's compliance filing what `roll` is to a later year.
    """

    name: str
    declare: Callable[[Book, Any], None]
    reference: Reference
    settings: type[Settings] = Settings
    roll: Callable[[Any, int], Rolled] | None = None
    lists: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    hours: Hours | None = None
    compliance: Callable[[Any], Rolled] | None = None
