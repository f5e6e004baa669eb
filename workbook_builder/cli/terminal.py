"""Reports as a terminal shows them: long lines wrapped, and verdicts in colour.

What goes to a file or to another program is left as it is.
"""

import os
import re
import shutil
import sys
import textwrap
from typing import TextIO

_GREEN, _RED, _YELLOW = "1;32", "1;31", "33"
# Each is found by its place in the line, so that the same word in a user's label stays plain.
_VERDICTS = [
    (_RED, r"^(Error):|^\S.*?: (FAILED)\b|^ +[\d,]+  (discrepancy|no such cell)$"),
    (_RED, r"^([1-9][\d,]* of [\d,]+ final rates? differ)\b"),
    (_GREEN, r"^\S(?:(?!: ).)*: (verified)\b|^(No difference)\b"),
    (_YELLOW, r"^ *(Warning|STALE|NOT FINAL)\b"),
]
_TIED = re.compile(r"^\S.*?: (([\d,]+) of ([\d,]+) printed figures? tie)$")
_LEAD = re.compile(r"  [A-Z][\w-]*  +| *(?:- )?")


def for_stream(text: str, stream: TextIO) -> str:
    if not stream.isatty():
        return text
    width = max(shutil.get_terminal_size().columns, 40)
    lines = [part for line in text.split("\n") for part in _fitted(line, width)]
    return "\n".join(map(_coloured, lines) if _takes_colour() else lines)


def _fitted(line: str, width: int) -> list[str]:
    """A path or a key is never broken, so that it can still be copied."""
    lead = _LEAD.match(line)
    indent = " " * min(max(lead.end() if lead else 0, 2), width // 3)
    if len(line) <= width:
        return [line]
    return textwrap.wrap(
        line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def _takes_colour() -> bool:
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    # The older Windows console would print the codes.
    modern = ("WT_SESSION", "TERM_PROGRAM", "TERM")
    return sys.platform != "win32" or any(name in os.environ for name in modern)


def _coloured(line: str) -> str:
    if (tied := _TIED.match(line)) and tied[2] == tied[3]:
        return _painted(line, tied.span(1), _GREEN)
    for colour, pattern in _VERDICTS:
        if found := re.match(pattern, line):
            return _painted(line, found.span(found.lastindex or 0), colour)
    return line


def _painted(line: str, span: tuple[int, int], colour: str) -> str:
    start, end = span
    return f"{line[:start]}\x1b[{colour}m{line[start:end]}\x1b[0m{line[end:]}"
