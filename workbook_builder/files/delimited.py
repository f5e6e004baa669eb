"""The cells of a CSV file, whichever character separates them."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from io import StringIO

from workbook_builder.common.errors import InputError, Problem

_SEP_LINE = re.compile(r'"?sep=([,;\t|])"?[,;\t ]*\n', re.IGNORECASE)
_QUOTED = re.compile(r'(?<![^,;\t\n]) *"[^"]*(?:""[^"]*)*"')
_SAMPLE_CHARACTERS = 20_000
_SAMPLE_LINES = 60
# Each delimiter as it looks when it is not just punctuation in a sentence or a number.
# The order settles ties: commas turn up in other files far more than tabs do.
_AS_DELIMITER = {
    "\t": re.compile(r"\t"),
    ";": re.compile(r";(?! )"),
    ",": re.compile(r"(?<![0-9]),(?! )|,(?![0-9 ])"),
}


def find_delimiter(text: str) -> tuple[str, str]:
    """The delimiter, and the text without the `sep=` line in which Excel lets a file name it."""
    if declared := _SEP_LINE.match(text):
        return declared[1], text[declared.end() :]
    sample = _QUOTED.sub("text", text.lstrip("\n")[:_SAMPLE_CHARACTERS])
    lines = [line for line in sample.split("\n") if line.strip()][:_SAMPLE_LINES]
    present = [mark for mark in _AS_DELIMITER if any(mark in line for line in lines)]
    return max(present, key=lambda mark: _fit(mark, lines), default=","), text


def split_rows(text: str, delimiter: str, name: str) -> Iterator[list[str]]:
    """Every row, empty ones too, so that they can be numbered as a spreadsheet would."""
    if '" ' in text:  # the csv module takes a space after a closing quote for a broken cell
        cell = rf'(?<![^{delimiter}\n])( *"[^"]*(?:""[^"]*)*") *(?![^{delimiter}\n])'
        text = re.sub(cell, r"\1", text)
    done = 0
    try:
        for cells in csv.reader(
            StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True
        ):
            yield cells
            done += 1
    except csv.Error as error:
        if "field limit" in str(error):
            what = f"a cell runs past the limit of {csv.field_size_limit():,} characters"
        else:
            what = "a cell opens with a quotation mark but does not end with one"
        remedy = "Check the quotation marks in this row, or save the file again from Excel."
        raise InputError(Problem(f"{name}, row {done + 1}", what, remedy)) from error


def _fit(delimiter: str, lines: list[str]) -> int:
    """How many lines split into the same number of cells, less those that another would split."""
    widths = Counter(line.count(delimiter) for line in lines if delimiter in line)
    others = [pattern for mark, pattern in _AS_DELIMITER.items() if mark != delimiter]
    return max(widths.values()) - sum(any(o.search(line) for o in others) for line in lines)
