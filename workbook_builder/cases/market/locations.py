"""The grid operators, and the names by which their zones can be known in a heading or title."""

import re
from functools import lru_cache

from workbook_builder.cases.market.wording import spaced
from workbook_builder.common.labels import plain_label

_OPERATORS = {
    "NYISO": r"nyiso|new york (?:iso|independent)|(?:dam|rt)?lbmp|ptid",
    "PJM": r"pjm|data ?miner|total lmp (?:da|rt)|datetime beginning (?:utc|ept)",
    "ISO-NE": r"iso ?ne|iso new england|nepool|z (?:connecticut|maine|vermont|\w*mass\w*)",
    "MISO": r"miso|midcontinent",
    "ERCOT": r"ercot",
    "CAISO": r"caiso|california iso",
    "SPP": r"southwest power pool",
    "IESO": r"ieso",
}
# NYISO's own name for each zone, then its letter, PTID and other spellings.
_NYISO_ZONES = {
    "WEST": "zone a|61752|west",
    "GENESE": "zone b|61753|geness?ee?",
    "CENTRL": "zone c|61754|centrl|central(?! (?:time|standard|daylight|prevailing|hudson))",
    "NORTH": "zone d|61755|north",
    "MHK VL": "zone e|61756|mhk ?vl|mohawk valley",
    "CAPITL": "zone f|61757|capita?l",
    "HUD VL": "zone g|61758|hud ?vl|hudson valley",
    "MILLWD": "zone h|61759|millwd|millwood",
    "DUNWOD": "zone i|61760|dunwod|dunwoodie",
    "N.Y.C.": "zone j|61761|n ?y ?c|new york city",
    "LONGIL": "zone k|61762|longil|long island",
}
_PJM_ZONES = re.compile(
    r"\b(?:aeco|aep|aps|atsi|bge|comed|deok|dom|dpl|duq|ekpc|jcp ?l|meted|ovec|peco|penelec"
    r"|pepco|ppl|pse ?g|reco|pjm rto)\b"
)
_UTILITIES = {
    "pseg": re.compile("pse g|public service electric(?: and)? gas"),
    "reco": re.compile("rockland electric"),
    "aeco": re.compile("atlantic city electric"),
    "jcpl": re.compile("jersey central(?: power(?: and)? light)?"),
}
_PJM_IDS = {"51301": "PSEG", "7633629": "RECO", "116472957": "PSEG_RESID_AGG"}
_RESIDUAL = re.compile(r"\b([a-z]+) resid(?:ual)?(?: agg(?:regate)?)?\b")
_HUB = re.compile(r"\b(?:new jersey|[a-z]+) hub\b|\bpjm west\b")
_RESIDUAL_SUFFIX = "_RESID_AGG"


def operator_in(text: str) -> str:
    """The one grid operator that the text names, or whose own terms it uses."""
    words = re.sub(r"[0-9/]+", " ", spaced(text))
    found = [name for name, terms in _OPERATORS.items() if re.search(rf"\b(?:{terms})\b", words)]
    return found[0] if len(found) == 1 else ""


@lru_cache(maxsize=4096)
def location_in(text: str) -> str:
    """The operator's name for the one well-known zone, hub or residual node in the text."""
    words = _with_short_names(text)
    if residual := _RESIDUAL.search(words):
        return residual[1].upper() + _RESIDUAL_SUFFIX
    if hub := _HUB.search(words):
        return hub[0].upper()
    found = {zone.replace(" ", "").upper() for zone in _PJM_ZONES.findall(words)}
    found |= {zone for zone, names in _NYISO_ZONES.items() if re.search(rf"\b(?:{names})\b", words)}
    return found.pop() if len(found) == 1 else ""


@lru_cache(maxsize=4096)
def known_location(name: str) -> str:
    """As `location_in`, where the text is nothing but a name: WEST, but not WEST ORANGE."""
    name = _PJM_IDS.get(name, name)
    location, words = location_in(name), _with_short_names(name)
    if location in _NYISO_ZONES:
        pattern = rf"(?:(?:{_NYISO_ZONES[location]}|zone|nyiso|[a-k]|[0-9]+) ?)+"
        return location if re.fullmatch(pattern, words) else ""
    rest = _PJM_ZONES.sub("", _HUB.sub("", _RESIDUAL.sub("", words)))
    return location if set(rest.split()) <= {"zone", "pjm", "company", "co"} else ""


def _with_short_names(text: str) -> str:
    words = spaced(text)
    for zone, name in _UTILITIES.items():
        words = name.sub(zone, words)
    return words


def operator_of(name: str) -> str:
    location = known_location(name)
    if location in _NYISO_ZONES:
        return "NYISO"
    return "PJM" if location and not location.endswith(" HUB") else ""


def zone_of_residual(name: str) -> str:
    """PSEG for PSEG_RESID_AGG, and nothing for a node of another kind."""
    zone, suffix, _ = name.upper().partition(_RESIDUAL_SUFFIX)
    return zone if suffix else ""


def has_words(text: str, wanted: str) -> bool:
    """Whether a name stands in the text as whole words."""
    return bool(plain_label(wanted)) and f" {spaced(wanted)} " in f" {spaced(text)} "
