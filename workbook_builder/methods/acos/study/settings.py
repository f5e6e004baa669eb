"""A study's shape: its classes, from case.toml, and its FERC lines, from its tables."""

import re
from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import Field, model_validator

from workbook_builder import (
    TOTAL,
    Axis,
    InputError,
    Named,
    Problem,
    Settings,
    did_you_mean,
    plain_label,
    require_distinct,
)
from workbook_builder.methods.acos.tree import FUNCTION
from workbook_builder.methods.limits import MAX_CLASSES

LINE_HEADING = "FERC line"
LINES_FILE = "lines"
FUNCTION_FILES = {function: function.replace("_", "-") for function in FUNCTION}
LISTS = {
    name: (file, LINE_HEADING) for name, file in ({"lines": LINES_FILE} | FUNCTION_FILES).items()
}
_LONGEST_LABEL = 120


def line_key(label: str) -> str:
    """The key of "362 Station equipment" is 362_station_equipment, wherever its row stands."""
    return re.sub(r"[\W_]+", "_", label.lower()).strip("_")


class StudySettings(Settings):
    """Each function lists those of the `lines` that have cost in it."""

    classes: Annotated[list[Named], Field(min_length=1, max_length=MAX_CLASSES)]
    lines: list[str]
    transmission: list[str]
    primary_demand: list[str]
    primary_customer: list[str]
    secondary_demand: list[str]
    secondary_customer: list[str]
    other_customer: list[str]

    @property
    def columns(self) -> Axis:
        return Axis("class", {one.key: one.name for one in self.classes})

    def rows(self, listed: str) -> dict[str, str]:
        """One of the lists, keyed and spelled as in the table of lines."""
        spelled = {plain_label(label): label for label in self.lines}
        labels = (spelled[plain_label(label)] for label in getattr(self, listed))
        return {line_key(label): label for label in labels}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require_distinct(self.classes)
        # These faults lie in the tables, so they must not be reported as those of case.toml.
        if problems := [*self._bad_labels(), *self._unmatched()]:
            raise InputError(*problems)
        return self

    def _bad_labels(self) -> Iterator[Problem]:
        seen: dict[str, str] = {}
        for label in self.lines:
            where, key = f"{LINES_FILE}.csv, {label[:_LONGEST_LABEL]}", line_key(label)
            if key in ("", TOTAL) or len(label) > _LONGEST_LABEL:
                remedy = f"Give its account number and name, in up to {_LONGEST_LABEL} characters."
                yield Problem(where, "this cannot name a FERC line", remedy)
            elif other := seen.get(plain_label(label)) or seen.get(plain_label(key)):
                what = f"this repeats the line {other!r}"
                yield Problem(where, what, "Keep one row, or name the two differently.")
            seen[plain_label(label)] = seen[plain_label(key)] = label

    def _unmatched(self) -> Iterator[Problem]:
        known, used = {plain_label(label) for label in self.lines}, set()
        for function, file in FUNCTION_FILES.items():
            labels = getattr(self, function)
            used |= {plain_label(label) for label in labels}
            if not labels:
                remedy = "List at least one, with costs of 0 if the function has none."
                yield Problem(f"{file}.csv", "there is no FERC line", remedy)
            for label in labels:
                if plain_label(label) not in known:
                    remedy = f"{did_you_mean(label, self.lines)}Add it there, or correct it here."
                    what = f"this line is not in {LINES_FILE}.csv"
                    yield Problem(f"{file}.csv, {label}", what, remedy)
        for label in self.lines:
            if plain_label(label) not in used:
                remedy = "Add a row for it to the table of each function in which it has cost."
                yield Problem(f"{LINES_FILE}.csv, {label}", "this line has no cost", remedy)
