"""What every reader gives: runs of figures, still as text, and what the file says they are."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from workbook_builder.cases.market.wording import Kind, Measure
from workbook_builder.files.numbers import Number, parse_number


@dataclass(frozen=True)
class Wanted:
    """What to read. `start` and `end` are None for all the whole months that the data has.

    `names` are a rate class's, which may head its column or label its rows. `is_lenient` is for the
    files that an earlier release's case names: what that release read is read, with a warning.
    """

    start: date | None = None
    end: date | None = None
    column: str = ""
    location: str = ""
    location_is_default: bool = False
    market: str = ""
    operator: str = ""
    meter: str = ""
    names: tuple[str, ...] = ()
    exports: str = ""
    repeated_hour: str = ""
    is_lenient: bool = False


class Facts(NamedTuple):
    """What a title, a heading or a row says of its figures. Whatever it does not say is empty."""

    unit: Measure | None = None
    kind: Kind = Kind.UNSTATED
    market: str = ""
    operator: str = ""
    location: str = ""
    location_id: str = ""
    node_type: str = ""
    zone: str = ""
    meter: tuple[str, ...] = ()

    def over(self, other: "Facts") -> "Facts":
        """These facts, and the other's where these are silent."""
        return Facts._make(mine or theirs for mine, theirs in zip(self, other, strict=True))


@dataclass(frozen=True, eq=False)
class Origin:
    """A file, and how its rows are to be read.

    `private` holds the customer's details. `read_from` is the first source of a file that we saved.
    """

    file: str
    decimal: str | None = "."
    time_heading: str = ""
    ending: bool = False
    month_first: bool = False
    time_zone: str = ""
    item: str = "row"
    private: tuple[str, ...] = ()
    is_saved: bool = False
    read_from: str = ""


class When(NamedTuple):
    """A row's time as written. `day` serves if `time` has no date."""

    time: str
    day: str = ""
    zone: str = ""
    end: str = ""
    length: str = ""


class Entry(NamedTuple):
    """One figure, with what is needed to read it and to point to it."""

    origin: Origin
    row: int
    column: str
    when: When
    text: str
    unit: Measure | None
    verified: bool = True

    def where(self, column: str = "") -> str:
        place = f"{self.origin.file}, {self.origin.item} {self.row}"
        return f"{place}, column {column!r}" if column and self.origin.item == "row" else place

    def number(self) -> Number:
        return parse_number(self.text, self.origin.decimal)


@dataclass(eq=False)
class Series:
    """The figures of one column for one location or meter.

    `fault` is why they cannot be read. `is_coarse` marks daily or monthly figures.
    """

    origin: Origin
    column: str
    facts: Facts
    entries: list[Entry] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    is_named: bool = False
    is_coarse: bool = False
    fault: str = ""
