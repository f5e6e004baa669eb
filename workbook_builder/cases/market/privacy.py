"""Keeping a customer's details out of a workbook. Utilities put them in file names, too."""

import re
from collections.abc import Iterable

_MASK = "***"
_DATE = (
    r"(?:19|20)[0-9]{2}(?P<gap>[-_.]?)(?:0[1-9]|1[0-2])(?:(?P=gap)(?:[0-2][0-9]|3[01]))?"
    r"|[0-9]{1,2}[-_.][0-9]{1,2}[-_.](?:19|20)[0-9]{2}"
)
_NUMBER = re.compile(rf"(?P<date>(?:{_DATE})(?![0-9]))|[0-9]+(?:[- ][0-9]+)*")
_FEWEST_DIGITS = 5
_ORDINARY = {"usage", "point", "meter", "service", "electric", "energy", "data", "the", "and"}


def masked(text: str, private: Iterable[str]) -> str:
    """Without any word of the private texts, or any long number that is not a date."""
    words = {word for detail in private for word in re.findall(r"[^\W_]{3,}", detail.casefold())}
    words -= _ORDINARY | {"csv", "xml", "zip", "kwh"}
    text = _NUMBER.sub(_unless_harmless, text)
    for word in sorted((w for w in words if w in text.casefold()), key=lambda w: (-len(w), w)):
        # A short word counts only where it stands alone.
        edge = r"[0-9]" if word.isdigit() else r"(?-i:[a-z])"
        pattern = re.escape(word)
        if len(word) < _FEWEST_DIGITS:
            pattern = rf"(?:(?<!{edge})|(?=(?-i:[A-Z]))){pattern}(?!{edge})"
        text = re.sub(pattern, _MASK, text, flags=re.IGNORECASE)
    return re.sub(r"(?:[0-9]{1,2}[-_ ])?\*{3}(?:[-_ ,]*\*{3})*", _MASK, text) if words else text


def _unless_harmless(number: re.Match[str]) -> str:
    is_short = sum(map(str.isdigit, number[0])) < _FEWEST_DIGITS
    return number[0] if number["date"] or is_short else _MASK
