"""Where a term has values: a key for each point, and how the points of two terms are matched."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from workbook_builder.common.errors import DeclarationError
from workbook_builder.model.axes import Axis, Point

T = TypeVar("T")
SINGLE = ""
UNNAMED = ""
"""The axis of members that were given as a plain mapping."""


def point_key(point: Point, axes: Sequence[str]) -> str:
    return "/".join(point[axis] for axis in axes)


def described(point: Point) -> str:
    return ", ".join(f"{axis} {member!r}".strip() for axis, member in point.items())


def axis_names(axes: Iterable[str]) -> str:
    return " and ".join(axis or "its members" for axis in axes) or "nothing"


class Points(Generic[T]):
    """Something for each of some points of these axes. With no axes there is one point."""

    def __init__(self, axes: Sequence[str], items: Mapping[str, T]) -> None:
        self.axes, self.items = tuple(axes), items

    @classmethod
    def of(cls, axes: Sequence[str], pairs: Iterable[tuple[Point, T]]) -> "Points[T]":
        return cls(axes, {point_key(point, axes): item for point, item in pairs})

    def __iter__(self) -> Iterator[tuple[dict[str, str], T]]:
        count = len(self.axes)
        for key, item in self.items.items():
            yield dict(zip(self.axes, key.split("/", count - 1), strict=False)), item

    def require(self, axis: str) -> None:
        if axis not in self.axes:
            raise DeclarationError(
                f"This term varies by {axis_names(self.axes)}, not by {axis_names([axis])}"
            )

    def grouped(self, axes: Sequence[str]) -> dict[str, list[tuple[dict[str, str], T]]]:
        groups: dict[str, list[tuple[dict[str, str], T]]] = {}
        for point, item in self:
            groups.setdefault(point_key(point, axes), []).append((point, item))
        return groups

    def among(self, other: "Points[object]", wanted: bool) -> "Points[T]":
        """Those that `other` has too, on the axes that both have; or those that it lacks."""
        shared = [axis for axis in other.axes if axis in self.axes]
        if not shared:
            self.require(other.axes[0] if other.axes else UNNAMED)
        has = other.grouped(shared)
        kept = ((p, item) for p, item in self if (point_key(p, shared) in has) == wanted)
        return Points.of(self.axes, kept)

    def at(self, point: Point) -> "Points[T]":
        rest = [axis for axis in self.axes if axis not in point]
        found = Points.of(rest, ((p, item) for p, item in self if point.items() <= p.items()))
        if not rest and not found.items:
            raise DeclarationError(
                f"No value for {described(point)}; there are values for {list(self.items)}"
            )
        return found

    def under(self, axis: Axis) -> "Points[T]":
        """For each member of `axis`: those of the members that it lies within, or else all."""
        parents = [name for name in self.axes if name in axis.parents]
        rest = [name for name in self.axes if name not in parents]
        if axis.name in rest:
            raise DeclarationError(f"This term varies by {axis.name} already; pick one with [ ]")
        groups = self.grouped(parents)
        pairs = []
        for member in axis:
            parent = {name: axis.parent(member, name) for name in parents}
            if parents and point_key(parent, parents) not in groups:
                raise DeclarationError(f"No value for {described(parent)}, which {member!r} needs")
            found = groups.get(point_key(parent, parents), [])
            pairs += [(point | {axis.name: member}, item) for point, item in found]
        return Points.of([*rest, axis.name], pairs)

    def along(self, axis: Axis, by: Axis | None = None) -> "Points[dict[str, T]]":
        """For each point of the other axes, and each member of `by`, the run along `axis`."""
        self.require(axis.name)
        rest = [name for name in self.axes if name != axis.name]
        if by is not None and by.name not in rest:
            rest.insert(0, by.name)
        members = self.grouped([axis.name])
        runs: dict[str, dict[str, T]] = {} if rest else {SINGLE: {}}
        for member in axis:
            group = {} if by is None else {by.name: axis.parent(member, by.name)}
            if by is None or group[by.name] in by:
                for point, item in members.get(member, []):
                    runs.setdefault(point_key(point | group, rest), {})[member] = item
        return Points(rest, runs)


class _Row(NamedTuple, Generic[T]):
    point: dict[str, str]
    items: dict[int, T]


def matched(terms: Sequence[Points[T]]) -> Points[list[T]]:
    """The terms' items side by side. The first with the most axes decides at which points.

    Another may have more points, but none fewer: nothing is dropped for want of a partner.
    """
    order = sorted(range(len(terms)), key=lambda at: -len(terms[at].axes))
    axes: list[str] = []
    rows: list[_Row[T]] = [_Row({}, {})]
    for at in order:
        shared = [axis for axis in terms[at].axes if axis in axes]
        new = [axis for axis in terms[at].axes if axis not in axes]
        groups = terms[at].grouped(shared)
        joined = []
        for point, items in rows if groups or not new else ():
            if not (partners := groups.get(point_key(point, shared))):
                lacking = described({axis: point[axis] for axis in shared})
                raise DeclarationError(
                    f"One operand has a value for {lacking} and a later one has none. Narrow the "
                    "first with .only(), or add with .plus()"
                )
            joined += [_Row(point | theirs, items | {at: item}) for theirs, item in partners]
        rows = joined
        axes += new
    return Points.of(axes, ((p, [items[at] for at in range(len(terms))]) for p, items in rows))
