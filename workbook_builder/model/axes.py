"""Axes: the named lists, such as seasons, months or classes, along which a quantity varies."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product

from workbook_builder.common.errors import DeclarationError

Point = Mapping[str, str]
"""A member of each of some axes, by the axis's name."""


class Axis(Mapping[str, str]):
    """Members' keys and labels, in order. Axes with the same name are parts of one axis.

    `parents` gives, for other axes by name, the member there that each member here lies within.
    """

    def __init__(self, name: str, members: Mapping[str, str]) -> None:
        if not re.fullmatch(r"[a-z][a-z0-9_]*", name):
            raise DeclarationError(f'Name an axis with a small word such as "season", not {name!r}')
        require_members(members)
        if bad := [member for member in members if not member or "/" in member]:
            raise DeclarationError(f'{name}: the key {bad[0]!r} must be some text without a "/"')
        self.name = name
        self._labels = dict(members)
        self.parents: dict[str, Mapping[str, str]] = {}

    def __getitem__(self, member: str) -> str:
        return self._labels[member]

    def __iter__(self) -> Iterator[str]:
        return iter(self._labels)

    def __len__(self) -> int:
        return len(self._labels)

    def __repr__(self) -> str:
        return f"<Axis {self.name}: {', '.join(self)}>"

    def only(self, members: str | Iterable[str]) -> Axis:
        """One member or several, in this axis's order."""
        wanted = self._known(members)
        return self._with({m: label for m, label in self.items() if m in wanted})

    def without(self, members: str | Iterable[str]) -> Axis:
        unwanted = {members} if isinstance(members, str) else set(members)
        return self.only(m for m in self if m not in unwanted)

    def each(self) -> list[Axis]:
        """An axis of one member for each member: `SUMMER, WINTER = SEASON.each()`."""
        return [self._with({member: label}) for member, label in self.items()]

    def __or__(self, more: Mapping[str, str]) -> Axis:
        """With more members, or other labels for those that it has."""
        if isinstance(more, Axis) and more.name != self.name:
            raise DeclarationError(f"The axes {self.name} and {more.name} cannot be joined")
        return self._with(self._labels | dict(more))

    def within(self, other: Axis, parents: Mapping[str, str]) -> Axis:
        """With each member placed in a member of `other`, as each month is in a season."""
        if missing := [member for member in self if parents.get(member) not in other]:
            raise DeclarationError(f"Give each {self.name} a {other.name}; {missing} have none")
        axis = self._with(self._labels)
        axis.parents[other.name] = dict(parents)
        return axis

    def parent(self, member: str, name: str) -> str:
        if member not in self.parents.get(name, ()):
            raise DeclarationError(f"The {self.name} {member!r} has no {name}; use .within()")
        return self.parents[name][member]

    def _known(self, members: str | Iterable[str]) -> set[str]:
        wanted = {members} if isinstance(members, str) else set(members)
        if unknown := sorted(map(repr, wanted - set(self))):
            raise DeclarationError(f"No {self.name} {unknown[0]}; the members are {list(self)}")
        return wanted

    def _with(self, members: Mapping[str, str]) -> Axis:
        axis = Axis(self.name, members)
        axis.parents = dict(self.parents)
        return axis


def require_members(members: Mapping[str, str]) -> None:
    if not isinstance(members, Mapping):
        raise DeclarationError(
            f'Give members as keys with labels, such as {{"res": "Residential"}}, not {members!r}'
        )
    require_text_keys(members)


def require_text_keys(members: Iterable[object]) -> None:
    for member in members:
        if not isinstance(member, str):
            raise DeclarationError(
                f'A member\'s key must be text: write "{member}" or str(...), not {member!r}'
            )


def every_point(axes: Sequence[Axis]) -> list[dict[str, str]]:
    """In order, with the first axis changing most slowly."""
    names = [axis.name for axis in axes]
    return [dict(zip(names, members, strict=True)) for members in product(*axes)]


def filled(template: str, axes: Sequence[Axis], point: Point, *, is_key: bool = False) -> str:
    """In a key, {season} is the member's key. In a label, {Season} is its label, {season} the
    same for the middle of a sentence, and {season.key} its key."""
    words = {}
    for axis in axes:
        member = point[axis.name]
        label = axis[member]
        in_sentence = label[:1].lower() + label[1:] if label[1:2].islower() else label
        words[axis.name] = member if is_key else in_sentence
        words[f"{axis.name}.key"] = member
        words[axis.name.capitalize()] = label

    def word(found: re.Match[str]) -> str:
        if is_key and found[1] not in words:
            names = ", ".join(f"{{{axis.name}}}" for axis in axes)
            raise DeclarationError(f"The key {template!r} has {found[0]}; it can use {names}")
        return words.get(found[1], found[0])

    return re.sub(r"\{([\w.]+)\}", word, template).strip(" ,")
