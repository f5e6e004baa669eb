"""Keeping a customer's details out of a workbook. They also get into file names and headings.

No rule tells a name from any other word, so only words that describe meter data are let through.
"""

import re
from collections.abc import Iterable

_MASK = "***"
_PLAIN_WORDS = """
    active actual all amount apparent average avg channel consumed consumption cumulative del
    delivered demand direction elec electric electrical electricity energy estimated export
    exported flow forward fwd gas gen generated generation grid gross import imported inflow load
    max meter metered metering net outflow peak power production qty quantity read reading real
    rec received register rev reverse running solar total unit uom usage use used value
    wh kw kwh kwhr mw mwh mwhr gw gwh kilo mega watt kva kvar kvarh therm
    annual beginning clock daily date day dst edt end ending ept est et fall half hb he hour hourly
    hr hrl interval local long min minute month monthly period quarter range repeated short spring
    start summer time today utc week winter year am pm
    january february march april may june july august september october november december
    jan feb mar apr jun jul aug sep sept oct nov dec
    account address ami bill billing building case class commercial customer facility industrial
    lighting office plant point premise profile rate research residential sc service site station
    button chart column copy csv data detail download draft espi example extract feed file final
    folder full green history illustrative input layout list new old original part plain
    raw report revised row sample saved sheet strict summary table test tsv txt version wide xls
    xlsx xml zip
    adjusted area bad blank check clean corrected empty error filled gap good large last missing
    mixed next normal other output result second series small source system typical verified
    da dam lbmp lmp price rt zone
    and at both by for from in my no of off on one only or out per the to two with
    ace avangrid cned coned jcpl nyiso nyseg opower oru peco pge pjm pseg reco rge sce utility
"""
# Words may be plural or run together, as in "meterreadings".
_WORD = "|".join(word for word in _PLAIN_WORDS.split() if len(word) > 2)
_PLAIN = re.compile(
    rf"[a-z]|(?:{'|'.join(_PLAIN_WORDS.split())})s?|[a-z]kwh?|(?:(?:{_WORD})s?){{2,4}}"
)
_LETTERS = re.compile(r"[^\W\d_]+")
_CAPITALS = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_STREET = re.compile(
    r"(?<![0-9])[0-9]{1,5}[a-z]?(?:[-_ ]+[^\W_]+){1,3}?[-_ ]+(?:st|street|ave?|avenue|rd|road|dr"
    r"|drive|ln|lane|blvd|way|ct|court|pl|place|hwy|pkwy)(?![a-z])",
    re.IGNORECASE,
)
_DATE = (
    r"(?:19|20)[0-9]{2}(?P<gap>[-_.]?)(?:0[1-9]|1[0-2])(?:(?P=gap)(?:[0-2][0-9]|3[01]))?"
    r"|[0-9]{1,2}[-_.][0-9]{1,2}[-_.](?:19|20)[0-9]{2}"
)
_YEAR = r"20[0-9]{2}[-_.]?[01][0-9]"
_NUMBER = re.compile(rf"(?P<date>(?:{_DATE})(?![0-9]))|[0-9]+(?:[-_. ](?!{_YEAR})[0-9]+)*")
_FEWEST_DIGITS = 5


def masked(text: str, private: Iterable[str] = (), public: Iterable[str] = ()) -> str:
    """Only plain words, those of `public`, dates, and short numbers that are not in `private`."""
    numbers = {number for detail in private for number in re.findall("[0-9]{3,}", detail)}
    allowed = {word.casefold() for name in public for word in _LETTERS.findall(name)}

    def is_plain(word: str) -> bool:
        return word.casefold() in allowed or _PLAIN.fullmatch(word.casefold()) is not None

    def letters(run: re.Match[str]) -> str:
        words = [run[0]] if is_plain(run[0]) else _CAPITALS.split(run[0])
        return "".join(word if is_plain(word) else _MASK for word in words)

    def number(found: re.Match[str]) -> str:
        groups = re.findall("[0-9]+", found[0])
        is_long = len("".join(groups)) >= _FEWEST_DIGITS and not found["date"]
        return _MASK if is_long or not numbers.isdisjoint(groups) else found[0]

    text = _LETTERS.sub(letters, _NUMBER.sub(number, _STREET.sub(_MASK, text)))
    return re.sub(r"\*{3}(?:[-_ ,]*\*{3})*", _MASK, text)


def unstated(texts: Iterable[str], private: Iterable[str]) -> list[str]:
    """The words of the texts that hold no word of the private details."""
    stated = {word for word in _LETTERS.findall(" ".join(private).casefold()) if len(word) > 2}
    words = _LETTERS.findall(" ".join(texts).casefold())
    return [word for word in words if not any(detail in word for detail in stated)]
