"""Sums of a line's members in groups: hours into days, or months into quarters."""

from collections.abc import Iterable, Mapping

from workbook_builder.model.functions import total
from workbook_builder.model.terms import Term, as_term


def totals(line: Term, groups: Mapping[str, Iterable[str]]) -> Term:
    return as_term({group: total(line.only(members)) for group, members in groups.items()})
