"""What the placeholders in format 1's keys and labels, such as {class}, stand for in one case."""

import re
from calendar import monthrange
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cache, cached_property
from typing import Any

from workbook_builder.common.clock import hour_label

_PLACEHOLDER = re.compile(r"\{(\w+)(?:\.([\w.]+))?\}")
_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_LISTED_IN = {
    "pool": "pools",
    "schedule": "unpriced_schedules",
    "charge": "transmission_charges",
    "block": "demand_blocks",
    "period": "time_periods",
    "cost": "costs",
    "utility": "utilities",
}
_DATES = {
    "year": r"\d{4}",
    "month": r"\d{4}-\d\d",
    "day": r"\d{4}-\d\d-\d\d",
    "hour": r"\d{4}-\d\d-\d\dT.*",
}


@dataclass(frozen=True, eq=False)
class Item:
    """A class, a year or the like. `words` are by the part after the dot; "" gives its key."""

    words: Mapping[str, str]
    facts: Collection[str] = field(default_factory=frozenset)


Chosen = Mapping[str, Item]


@cache
def named_in(*patterns: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(m[1] for text in patterns for m in _PLACEHOLDER.finditer(text)))


def filled(pattern: str, chosen: Chosen) -> str:
    if "{" not in pattern:
        return pattern
    return _PLACEHOLDER.sub(lambda match: chosen[match[1]].words[match[2] or ""], pattern)


def holds(conditions: Collection[str], chosen: Chosen) -> bool:
    """Each is a fact such as "class.demand" or "settings.interest=treasury", or "not" one."""
    for condition in conditions:
        name, _, fact = condition.removeprefix("not ").partition(".")
        if (fact in chosen[name].facts) == condition.startswith("not "):
            return False
    return True


class Placeholders:
    """`keys` are the case's cell keys today, which show the dates that it covers."""

    def __init__(self, settings: Mapping[str, Any], keys: Collection[str]) -> None:
        self._settings, self._keys = settings, keys
        self._items: dict[str, list[Item]] = {}
        whole = _item(settings)
        names = {one["key"]: one["name"] for one in settings.get("classes", ())}
        named = {f"{part}.name": names[key] for part, key in whole.words.items() if key in names}
        self.start: Chosen = {"settings": Item({**whole.words, **named}, whole.facts)}

    def choices(self, names: Collection[str], chosen: Chosen) -> Iterator[Chosen]:
        """Every way to choose an item for each name that has none yet."""
        name = next((name for name in names if name not in chosen), None)
        if name is None:
            yield chosen
            return
        for item in self._domain(name, chosen):
            yield from self.choices(names, {**chosen, name: item})

    def _domain(self, name: str, chosen: Chosen) -> list[Item]:
        if name == "auction":
            year = int(chosen["year"].words[""]) if "year" in chosen else self._settings["year"]
            return self._auctions(year)
        if name == "class" and "utility" in chosen:
            utilities = {utility["key"]: utility for utility in self._settings["utilities"]}
            return list(map(_item, utilities[chosen["utility"].words[""]]["classes"]))
        if name not in self._items:
            self._items[name] = self._independent(name)
        return self._items[name]

    def _independent(self, name: str) -> list[Item]:
        match name:
            case "class":
                return list(map(_item, self._settings["classes"]))
            case "line":
                return [_named(_line_key(label), label) for label in self._settings["lines"]]
            case "calendar_month":
                return [_named(month[:3].lower(), month) for month in _MONTHS]
            case "clock":
                return [_named(f"{at:02}", f"{at:02}:00-{at + 1:02}:00") for at in range(24)]
            case "year":
                return [self._year(int(year)) for year in self._dates(name)]
            case "month":
                return [_month(date.fromisoformat(f"{month}-01")) for month in self._dates(name)]
            case "day":
                return [self._day(date.fromisoformat(day)) for day in self._dates(name)]
            case "hour":
                hours = sorted((datetime.fromisoformat(key), key) for key in self._dates(name))
                return [_named(key, hour_label(hour)) for hour, key in hours]
        listed = self._settings[_LISTED_IN[name]]
        return [_item({**one, "last": one is listed[-1] and name == "block"}) for one in listed]

    @cached_property
    def _parts_of_keys(self) -> set[str]:
        parts = {part for key in self._keys for part in key.replace(".", "/").split("/")}
        return {re.sub(r"^[A-Za-z-]+-(?=\d{4})", "", part) for part in parts}

    def _dates(self, kind: str) -> list[str]:
        found = filter(re.compile(_DATES[kind]).fullmatch, self._parts_of_keys)
        return sorted(part for part in found if "1900" < part < "2300" and _is_date(part))

    def _year(self, year: int) -> Item:
        first = self._settings.get("year")
        facts = {
            "first": year == first,
            "delivery": first and 0 <= year - first <= self._settings["illustrative_years"],
            "trued_up": self._settings.get("true_ups", {}).get(str(year)),
        }
        words = {"": str(year), "next": str(year + 1)}
        return Item(words, {fact for fact, is_so in facts.items() if is_so})

    def _auctions(self, year: int) -> list[Item]:
        trued_up = self._settings["true_ups"].get(str(year), [])
        return [
            Item(
                {"": str(auction)},
                ["trued_up"] * (auction in trued_up) + ["newest"] * (auction == year),
            )
            for auction in range(year - self._settings["auctions"] + 1, year + 1)
        ]

    def _day(self, day: date) -> Item:
        """`last` is the last day of a billing month that begins on it."""
        start, end = (self._settings["period"][name] for name in ("start", "end"))
        if (end - day).days > self._settings.get("longest_month", 0):
            month = _months_after(day, 1)
            end = min(end, month.replace(day=min(start.day, monthrange(*month.timetuple()[:2])[1])))
        last = str(end - timedelta(days=1))
        words = {"": str(day), "name": f"{_WEEKDAYS[day.weekday()]} {day}", "last": last}
        return Item(words, ["holiday"] * (day in self._settings.get("holidays", ())))


def _is_date(text: str) -> bool:
    """A class's or a line's key may only look like one."""
    try:
        datetime.fromisoformat(text + "-01" * (2 - min(text.count("-"), 2)))
    except ValueError:
        return False
    return True


def _named(key: str, name: str) -> Item:
    return Item({"": key, "name": name})


def _line_key(label: str) -> str:
    return re.sub(r"[\W_]+", "_", label.lower()).strip("_")


def _item(settings: Mapping[str, Any]) -> Item:
    values = dict(_flattened(settings))
    words = {name: str(value) for name, value in values.items()}
    if key := settings.get("key"):
        words |= {"": key, "file": key.replace("_", "-")}
    facts = {name for name, value in values.items() if value}
    for name, value in values.items():
        texts = value if isinstance(value, list) else [value]
        facts.update(f"{name}={text}" for text in texts if isinstance(text, str))
    return Item(words, facts)


def _flattened(settings: Mapping[str, Any], within: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in settings.items():
        yield within + name, value
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{within}{name}.")
        elif isinstance(value, list):
            yield from ((f"{within}{name}.{at}", item) for at, item in enumerate(value[:4]))


def _months_after(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, 1)


def _month(first: date) -> Item:
    def quarter(start: int) -> str:
        ends = (_months_after(first, start + months) for months in (0, 2))
        return " to ".join(f"{_MONTHS[end.month - 1][:3]} {end.year}" for end in ends)

    name = f"{_MONTHS[first.month - 1]} {first.year}"
    return Item(
        {"": f"{first:%Y-%m}", "name": name, "billed": quarter(0), "reconciled": quarter(-4)}
    )
