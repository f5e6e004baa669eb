"""What every command gives back, and plain-text tables for the terminal."""

import shutil
import textwrap
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

_WIDEST, _NARROWEST = 110, 40
_WIDTH_IN_A_FILE = 100
_NARROWEST_COLUMN = 16
_MOST_WARNINGS = 10


@dataclass(frozen=True)
class Report:
    """`ok` is False when a check found a difference. `data` is what `--json` prints, and
    `str(report)` is what the terminal shows."""

    ok: bool
    data: dict[str, Any] = field(repr=False)
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text


def make_report(ok: bool, data: dict[str, Any], lines: Iterable[str]) -> Report:
    return Report(ok, {"ok": ok, **data}, "\n".join(map(one_line, lines)))


def one_line(text: str) -> str:
    """Users' text may hold line breaks, or codes that a terminal would obey."""
    if text.isprintable():
        return text.rstrip()
    return "".join(char if char.isprintable() else " " for char in text).rstrip()


def columns(
    rows: Sequence[Sequence[str]], right: Collection[int] = (), indent: int = 2
) -> list[str]:
    """Rows of equal length, lined up. The columns numbered in `right` are aligned right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        " " * indent
        + "  ".join(
            text.rjust(width) if at in right else text.ljust(width)
            for at, (text, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in rows
    ]


def fitted_rows(
    rows: Sequence[Sequence[str]], wrapping: int, right: Collection[int] = (), indent: int = 2
) -> list[list[str]]:
    """As `columns`, but the lines of each row: column `wrapping` is wrapped to fit the terminal."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    others = indent + sum(widths) - widths[wrapping] + 2 * (len(widths) - 1)
    room = max(line_width() - others, _NARROWEST_COLUMN)
    pieces = [
        textwrap.wrap(row[wrapping], room, subsequent_indent="  ", break_on_hyphens=False) or [""]
        for row in rows
    ]
    split = [
        [piece if at == wrapping else text * (number == 0) for at, text in enumerate(row)]
        for row, texts in zip(rows, pieces, strict=True)
        for number, piece in enumerate(texts)
    ]
    lines = iter(columns(split, right, indent))
    return [[next(lines) for _ in texts] for texts in pieces]


def line_width() -> int:
    width = shutil.get_terminal_size((_WIDTH_IN_A_FILE, 24)).columns
    return max(_NARROWEST, min(width, _WIDEST))


def first_few(lines: Sequence[str], most: int, indent: int = 2) -> list[str]:
    more = [f"{' ' * indent}... and {len(lines) - most:,} more (--json lists them all)"]
    return [*lines[:most], *(more if len(lines) > most else [])]


def short_table(
    headings: Sequence[Sequence[str]],
    rows: Sequence[Sequence[str]],
    most: int,
    right: Collection[int] = (),
) -> list[str]:
    """Every row of headings, over the first few rows."""
    lines = columns([*headings, *rows], right)
    return [*lines[: len(headings)], *first_few(lines[len(headings) :], most)]


def warning_lines(warnings: Iterable[str]) -> list[str]:
    return first_few([f"  Warning    {warning}" for warning in warnings], _MOST_WARNINGS)


def wrapped(text: str, first: str = "", rest: str = "", *, at_hyphens: bool = True) -> list[str]:
    """Lines that fit a terminal. `first` begins the first of them, and `rest` each other."""
    return textwrap.wrap(
        text,
        line_width(),
        initial_indent=first,
        subsequent_indent=rest,
        break_on_hyphens=at_hyphens,
    )


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
