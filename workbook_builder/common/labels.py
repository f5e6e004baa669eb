"""Comparing labels as people do, whatever their case, spacing and punctuation."""

import re
import unicodedata
from functools import lru_cache

_MINUS_SIGN = re.compile(r"(?<!\S)-(?=\d)")
_GAP_BETWEEN_DIGITS = re.compile(r"(?<=\d) +(?=\d)")


@lru_cache(maxsize=4096)
def plain_label(text: str) -> str:
    """A form for comparing labels: "SC2 ND" matches "sc2_nd", but "1.1" does not match "11"."""
    plain = unicodedata.normalize("NFKC", text).casefold()
    signed = _MINUS_SIGN.sub("−", plain)
    spaced = "".join(char if _carries_meaning(char) else " " for char in signed)
    return _GAP_BETWEEN_DIGITS.sub(".", spaced).replace(" ", "") or plain.strip()


def is_total(label: str) -> bool:
    return plain_label(label) in ("total", "totals", "grandtotal", "grandtotals", "sum")


def _carries_meaning(char: str) -> bool:
    """Letters, their accents, digits, and signs such as $, < and %."""
    return char == "%" or unicodedata.category(char)[0] in "LMNS"
