"""Tells apart tables that have the same rows, such as each department's, by their titles."""

import re
from collections.abc import Mapping, Sequence

from workbook_builder.model.tables import Table
from workbook_builder.reading.document import Line, words_of
from workbook_builder.reading.expected import Row, column_labels

_SAME_ROWS, _SAME_TITLE = 0.7, 0.75
_TITLE = re.compile(r"(^\W*|: +)(?i:table|schedule|exhibit)\W+(\d+|[A-Z])\b")


class Titles:
    """Each question is asked of the lines that stand above a table's first row."""

    def __init__(self, rows: Mapping[Table, list[Row]]) -> None:
        labels = {table: {row.label for row in own} for table, own in rows.items()}
        self._twins = {
            table: [
                t for t in rows if t is not table and len(own & labels[t]) > _SAME_ROWS * len(own)
            ]
            for table, own in labels.items()
        }

    @staticmethod
    def has_title(table: Table, above: Sequence[Line]) -> bool:
        share, has_number = _likeness(table, above)
        return has_number or share >= _SAME_TITLE

    def identifies(self, table: Table, above: Sequence[Line], headings: set[str]) -> bool:
        """It needs no title if each table that resembles it lacks one of the `headings` read."""
        theirs = ({h for b in t.blocks for h in column_labels(b)} for t in self._twins[table])
        return all(headings - each for each in theirs) or self.is_named(table, above)

    def is_named(self, table: Table, above: Sequence[Line]) -> bool:
        own = _likeness(table, above)
        return own[0] >= _SAME_TITLE and all(_likeness(t, above) < own for t in self._twins[table])

    def is_anothers(self, table: Table, above: Sequence[Line]) -> bool:
        """Whether they have the whole title of a twin, and nothing that only this table's has."""
        words, own = {word for line in above for word in line.words}, set(words_of(table.title))
        titles = (set(words_of(twin.title)) for twin in self._twins[table])
        return any(
            theirs <= words and theirs - own and own - theirs and not (own - theirs) & words
            for theirs in titles
        )


def is_title(line: Line) -> bool:
    return not line.figures and bool(_TITLE.search(line.text))


def names_table(line: Line, table: Table) -> bool:
    """Whether the line opens with the table's number, and not with one that goes on from it."""
    words = words_of(table.printed_as)
    if not words or line.is_prose or line.words[: len(words)] != words:
        return False
    return not re.match(r"\W*" + r"\W*".join(words) + r"[-.]\w{1,2}\b", line.text.casefold())


def _likeness(table: Table, above: Sequence[Line]) -> tuple[float, bool]:
    own, words = set(words_of(table.title)), {word for line in above for word in line.words}
    return len(own & words) / max(len(own), 1), any(names_table(line, table) for line in above)
