"""sources.csv: where each input's value came from. An entry lapses when the value changes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from workbook_builder.cases.values import file_text, read_value
from workbook_builder.common.errors import InputError, Problem, Unreadable, did_you_mean
from workbook_builder.files.grid import Grid, records
from workbook_builder.files.numbers import quoted
from workbook_builder.files.writing import csv_text
from workbook_builder.model.book import Book

SOURCES = "sources"
CARRIED_PLACEHOLDER = "a placeholder carried over"
NOT_CONFIRMED = "; not confirmed"
_PLACE = re.compile(r"[^;]+, (line|page) \d+")
_PRINTED_AS = re.compile(r'printed as "[-($]*[\d,]*(\.(?P<decimals>\d+))?\)?(?P<percent>%)?\)?"')


class Status(StrEnum):
    PRINTED = "printed"
    REPAIRED = "repaired"
    RECOVERED = "recovered"
    PLACEHOLDER = "placeholder"
    STALE = "stale"
    CONFIRMED = "confirmed"
    DERIVED = "derived"
    LINKED = "linked"


_FILED = (Status.PRINTED, Status.REPAIRED, Status.RECOVERED, Status.PLACEHOLDER)


@dataclass(frozen=True)
class Source:
    value: float | None
    status: Status
    note: str

    @property
    def is_filed(self) -> bool:
        """Whether the value is the filing's. A confirmed one is if `read` has cited its place."""
        is_read = self.status is Status.CONFIRMED and bool(_PLACE.fullmatch(self.note))
        return is_read or self.status in _FILED

    @property
    def may_be_misread(self) -> bool:
        """Whether `read` left it for a person to compare with the page."""
        return self.note.endswith(NOT_CONFIRMED)

    @property
    def is_placeholder(self) -> bool:
        """One that is carried over has another status, and its note says what it is."""
        return self.status is Status.PLACEHOLDER or self.note.startswith(CARRIED_PLACEHOLDER)

    @property
    def printed_places(self) -> int | None:
        """The value's decimals in the filing, if the note gives them: 2 for `printed as "43%"`."""
        found = _PRINTED_AS.search(self.note)
        return len(found["decimals"] or "") + 2 * bool(found["percent"]) if found else None


def read_sources(grid: Grid, book: Book) -> dict[str, Source]:
    """Entries for inputs that the case no longer has, such as a removed class's, are kept too."""
    sources, problems = {}, []
    keys = {key.casefold(): key for key in book.inputs}
    for record in records(grid, ["key", "value", "status"], ["note"]):
        fields, place = record.fields, f"{grid.name}, row {record.number}"
        key = keys.get(fields["key"].casefold(), fields["key"])
        if (status := fields["status"].casefold()) not in list(Status):
            remedy = f"{did_you_mean(status, Status)}It must be one of {', '.join(Status)}."
            problems.append(Problem(place, f"{quoted(fields['status'])} is not a status", remedy))
        elif key in sources:
            problems.append(Problem(place, f"{key} is listed twice", "Keep one row."))
        else:
            try:
                is_awaited = status == Status.STALE and not fields["value"]  # `read` found none
                cell = None if is_awaited else book.inputs.get(key)
                value = read_value(fields["value"], cell, grid.decimal) if cell else None
                sources[key] = Source(value, Status(status), fields["note"])
            except Unreadable as error:
                problems.append(Problem(f"{place}, column value", error.what, error.remedy))
    if problems:
        raise InputError(*problems)
    return sources


def sources_text(sources: Mapping[str, Source], book: Book) -> str:
    rows = [
        (
            key,
            file_text(source.value, book.inputs[key].unit) if key in book.inputs else "",
            source.status,
            source.note,
        )
        for key, source in sources.items()
    ]
    return csv_text([("key", "value", "status", "note"), *rows])
