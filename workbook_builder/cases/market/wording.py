"""What the words of a heading, a title or a cell say about the figures that they describe."""

import re
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from functools import lru_cache


@dataclass(frozen=True)
class Measure:
    """A unit, and the factor that makes it $/MWh, kWh or, `per_hour`, kW.

    `factor` is None for a unit that cannot be billed, such as therms or $/kW-month.
    """

    name: str
    factor: Decimal | None = None
    per_hour: bool = False
    symbols: tuple[str, ...] = ("",)


class Kind(StrEnum):
    """What figures are, in words that follow "it holds"."""

    UNSTATED = ""
    DELIVERED = "energy delivered"
    NET = "net energy"
    EXPORT = "exports"
    GENERATION = "generation"
    PEAK = "peak demand"
    DEMAND = "demand"
    REGISTER = "a running total"
    NOT_ELECTRIC = "gas or water"
    PRICE_PART = "one part of the price"
    OTHER = "another quantity"


KWH = Measure("kWh", Decimal(1))
PER_MWH = Measure("$/MWh", Decimal(1), symbols=("", "$"))

_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z]{2})(?=[KM]W)|(?<=[A-Za-z])(?=kW)")
_WATTS = re.compile(
    r"(?<![a-z])(?:(?P<prefix>[kmg]|kilo|mega|giga) ?)?w(?:atts?)?"
    r"(?P<hours> ?h(?:r|our)?s?)?(?![a-z])"
)
_PREFIXES = {"": ("", "0.001"), "k": ("k", "1"), "m": ("M", "1000"), "g": ("G", "1000000")}
_FUEL_UNIT = re.compile(r"\b(?:therms?|thm|dth|[chm]?cf|cubic \w+|m3|gal(?:lons?)?|(?:mm)?btu)\b")
_APPARENT_UNIT = re.compile(r"\b[km]? ?var? ?h?\b(?<!\bva)(?<!\bva )")
_SCALE = re.compile(r"\b(?:hundred|thousand|million)s?\b|\b000s?\b|\bx ?10+\b|\b10+ ?(?=[km]?wh)")
_CENTS = re.compile(r"¢|\bcents?(?!r)|\bc(?:ts?)? ?(?:/|per)")
_OTHER_MONEY = re.compile(r"[€£]|\b(?:eur|gbp|cad)\b")
_MONEY = re.compile(r"[$¢€£]|\b(?:usd|dollars?|cents?|mills|eur|gbp|cad)\b|\bc ?/")
_COST = re.compile(r"\bcosts?\b|\b(?:energy|usage) charges?\b")
_PRICE = re.compile(r"price|lb?mp")
_PRICE_PART = re.compile(
    r"congestion|loss|system ?energy|energy (?:component|price)|\b(?:mcc|mlc|mec)\b|^energy$"
)
_OTHER_PRODUCT = re.compile(
    r"\b(?:regulation|reserves?|spinning|ancillary|capacity|shadow|ftr|tcc)\b"
)
_MARKETS = {
    "day-ahead": re.compile(r"\bdam?\b|day ?ahead|\bdam? ?lb?mp"),
    "real-time": re.compile(r"\b(?:rt[mdc]?|twi)\b|real ?time|\brt ?lb?mp|time weighted"),
}
# The first that matches counts: "received from grid" is no export, and "net export" is one.
_KINDS = [
    (kind, re.compile(rf"\b(?:{words})\b"))
    for kind, words in (
        (Kind.NOT_ELECTRIC, r"^(?!.*electric).*\b(?:gas|steam|water(?! ?heat))"),
        (
            Kind.OTHER,
            r"reactive|apparent|forecast\w*|baseline|co2|carbon|temp(?:erature)?|predicted|expected"
            r"|percent\w*|pct"
            r"|neighbou?r\w*|similar|compar\w+|(?:last|prior|previous) (?:year|month|week|day)",
        ),
        (Kind.REGISTER, r"cumulative|cumul|accumulated|register|odometer|lifetime|running total"),
        (
            Kind.EXPORT,
            r"(?:(?:delivered|dlvd|del|supplied|exported) by|from) (?:the )?customer"
            r"|(?:received|rcvd|rec) by (?:the )?(?:utility|company|grid)",
        ),
        (Kind.GENERATION, r"(?:generated|produced) by|net (?:generation|production)"),
        (Kind.DELIVERED, r"from (?:the )?(?:grid|utility)|(?:to|by) (?:the )?customer"),
        (Kind.NET, r"(?:deliver|import)\w* (?:minus |less )(?:receiv|export)\w*"),
        (
            Kind.EXPORT,
            r"export\w*|rec|rcvd?|recd|received|reverse|rev|returned|sold|surplus|excess|outflow"
            r"|out|feed ?in|back ?feed|inject\w*|to (?:the )?(?:grid|utility)",
        ),
        (Kind.NET, r"net"),
        (
            Kind.GENERATION,
            r"gen(?! serv)|generat\w+|produc\w+|solar|pv|wind|output|yield|discharg\w+",
        ),
        (
            Kind.PEAK,
            r"max\w*|minimum|highest|(?:peak|(?<![0-9] )min|bill\w+|contract)(?=.*(?:demand|w\b))",
        ),
        (Kind.DEMAND, r"demand"),
        (Kind.DELIVERED, r"del|dlvd|deliver\w+|import\w*|forward|fwd|inflow|purchased"),
    )
]


@lru_cache(maxsize=4096)
def spaced(text: str) -> str:
    """Small letters with one space between words, however the words were joined."""
    return " ".join(re.sub(r"[^\w$¢€£/]|_", " ", _CAMEL.sub(" ", text[:400]).casefold()).split())


def energy_unit(text: str) -> Measure | None:
    words = spaced(text)
    if other := _FUEL_UNIT.search(words):
        return Measure(other[0])
    for unit in _WATTS.finditer(words):
        if scale := _SCALE.search(words):
            return Measure(f"a unit that is scaled by {scale[0].strip()!r}")
        if unit[0] != "w" or words == "w" or "(w)" in text.casefold():
            prefix, factor = _PREFIXES[(unit["prefix"] or "")[:1]]
            hours = "h" * bool(unit["hours"])
            return Measure(f"{prefix}W{hours}", Decimal(factor), per_hour=not hours)
    other = _APPARENT_UNIT.search(words)
    return Measure(other[0].strip()) if other else None


def price_unit(text: str) -> Measure | None:
    words, per = spaced(text), energy_unit(text)
    in_cents = _CENTS.search(words) is not None
    if _OTHER_MONEY.search(words):
        return Measure("another currency")
    if per is None:
        return Measure("cents") if in_cents else None
    money, dollars = ("¢", "0.01") if in_cents else ("$", "1")
    if re.search(r"\bmills\b", words):
        money, dollars = "mills", "0.001"
    name = f"{money}/{per.name}"
    if per.factor is None or per.per_hour:
        return Measure(name)
    return Measure(name, Decimal(dollars) * 1000 / per.factor, symbols=("", money))


def mentions_money(text: str) -> bool:
    words = spaced(text)
    return bool(_MONEY.search(words) or _PRICE.search(words) or _COST.search(words))


def names_a_price(text: str) -> bool:
    words = spaced(text)
    return bool(_PRICE.search(words) or (_MONEY.search(words) and energy_unit(text)))


def price_kind(text: str) -> Kind:
    # On its own, "energy price" is the whole price. Beside an LMP it is passed over.
    words = re.split(r"\b(?:incl\w*|excl\w*|with|without)\b", spaced(text))[0]
    if _OTHER_PRODUCT.search(words):
        return Kind.OTHER
    part = _PRICE_PART.search(words)
    return Kind.PRICE_PART if part and part[0] != "energy price" else Kind.UNSTATED


def usage_kind(text: str) -> Kind:
    words = spaced(text).replace("/", " ")
    if _FUEL_UNIT.search(words):
        return Kind.NOT_ELECTRIC
    kind = next((kind for kind, pattern in _KINDS if pattern.search(words)), Kind.UNSTATED)
    is_energy = (unit := energy_unit(text)) and unit.factor and not unit.per_hour
    return Kind.UNSTATED if kind is Kind.DEMAND and is_energy else kind


def market_in(text: str) -> str:
    """ "day-ahead" or "real-time"; nothing if the text names neither or both."""
    words = re.sub(r"[0-9/]+", " ", spaced(text))
    found = [market for market, pattern in _MARKETS.items() if pattern.search(words)]
    return found[0] if len(found) == 1 else ""
