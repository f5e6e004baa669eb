"""A filing's text with other numbers in it, and a text as a PDF, for measuring `read`."""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from tests.reading.documents import pdf_of
from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.scrambling import scrambled
from workbook_builder.files.numbers import Number
from workbook_builder.model.nodes import Cell
from workbook_builder.model.units import Style
from workbook_builder.reading.document import read_lines
from workbook_builder.reading.layout import find_layout
from workbook_builder.reading.outcome import figure_of
from workbook_builder.reading.searching import Search
from workbook_builder.reading.tokens import Token


def with_other_numbers(key: LoadedCase, path: Path, seed: int) -> tuple[LoadedCase, str]:
    """The text keeps its layout and its damage, and the case returned is its answer key.

    Only figures that `read` finds in the original can be replaced. The rest keep their old
    values, and are left out of the key.
    """
    search = Search(find_layout(key.book, read_lines(path)))
    search.run()
    printed = {
        cell: number
        for cell in search.layout.placed
        if (number := search.number(cell)) and not search.is_mended(cell)
    }
    moved = scrambled(key, seed).inputs
    inputs = dict(key.inputs)
    for cell, number in printed.items():
        if cell.key in inputs and cell.unit.style is not Style.CHOICE and number.value:
            inputs[cell.key] = round(moved[cell.key], number.places)
    other = replace(key, inputs=inputs)

    texts: dict[int, dict[Token, str]] = defaultdict(dict)
    figures = {}
    for cell, number in printed.items():
        token = search.layout.placed[cell].token
        value = round(other.values.get(cell.key, number.value), number.places)
        figures[cell.key] = figure_of(cell, replace(number, value=value))
        if value != number.value:
            texts[token.line][token] = _as_printed(cell, replace(number, value=value))
    lines = path.read_text(encoding="utf-8").split("\n")
    for at, new in texts.items():
        line = search.layout.lines[at]
        row = int(line.place.removeprefix("line ")) - 1
        lines[row] = _reprinted(lines[row], [*line.numbers], line.tokens, new)
    published = tuple(figures[f.key] for f in key.published if f.key in figures)
    return replace(other, published=published), "\n".join(lines)


def _as_printed(cell: Cell, number: Number) -> str:
    text = figure_of(cell, number).like_printed(number.value, grouping=",")
    return f"({text[1:]})" if text.startswith("-") else text


def _reprinted(text: str, numbers: list[str], tokens: list[Token], new: dict[Token, str]) -> str:
    done, rest = "", text
    olds = [(number, None) for number in numbers] + [(t.text, new.get(t)) for t in tokens]
    for old, replacement in olds:
        pattern = re.escape(old.replace("$", ""))
        pattern = re.sub(r"^\\[(-]", lambda sign: sign[0] + r"(?:\\?\$)?", pattern)
        if found := re.search(rf"(?<![\w.,]){pattern}(?![\d]|[.,]\d)", rest, re.IGNORECASE):
            done += rest[: found.start()] + (replacement or found[0])
            rest = rest[found.end() :]
    return done + rest


def as_pdf(text: str) -> bytes:
    """Each line in a fixed-width font, on pages as wide as the longest."""
    lines = [line.expandtabs(16) for line in text.split("\n")]
    pages = [
        "\n".join(
            f"BT /F 4 Tf 20 {3000 - 6 * row} Td <{line.encode('cp1252', 'replace').hex()}> Tj ET"
            for row, line in enumerate(lines[start : start + 60])
        )
        for start in range(0, len(lines), 60)
    ]
    return bytes(pdf_of(pages, max(3100, 3 * max(map(len, lines)))))
