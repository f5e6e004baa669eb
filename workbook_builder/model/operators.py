"""What each of Python's operators means for a term: a step of a formula, or a refusal."""

import sys
from collections.abc import Mapping
from typing import Any, Generic, TypeAlias, TypeVar

from workbook_builder.common.errors import DeclarationError
from workbook_builder.model.refusals import CONDITIONS, EQUALITY, is_list_search, refusing

T = TypeVar("T")
Other: TypeAlias = T | float | Mapping[str, T | float]


class Operators(Generic[T]):
    """The base of Term, which is `T`."""

    @staticmethod
    def _binary(operator: str, left: Any, right: Any) -> T:
        raise NotImplementedError

    def __add__(self, other: Other[T]) -> T:
        return self._binary("+", self, other)

    def __radd__(self, other: float) -> T:
        return self._binary("+", other, self)

    def __sub__(self, other: Other[T]) -> T:
        return self._binary("-", self, other)

    def __rsub__(self, other: float) -> T:
        return self._binary("-", other, self)

    def __mul__(self, other: Other[T]) -> T:
        return self._binary("*", self, other)

    def __rmul__(self, other: float) -> T:
        return self._binary("*", other, self)

    def __truediv__(self, other: Other[T]) -> T:
        return self._binary("/", self, other)

    def __rtruediv__(self, other: float) -> T:
        return self._binary("/", other, self)

    def __pow__(self, other: Other[T]) -> T:
        return self._binary("^", self, other)

    def __rpow__(self, other: float) -> T:
        return self._binary("^", other, self)

    def __lt__(self, other: Other[T]) -> T:
        return self._binary("<", self, other)

    def __le__(self, other: Other[T]) -> T:
        return self._binary("<=", self, other)

    def __gt__(self, other: Other[T]) -> T:
        return self._binary(">", self, other)

    def __ge__(self, other: Other[T]) -> T:
        return self._binary(">=", self, other)

    def equals(self, other: Other[T]) -> T:
        return self._binary("=", self, other)

    def __eq__(self, other: object) -> bool:
        """Python would answer at once, and the workbook would get only one branch of an `if`."""
        if other is None or is_list_search(sys._getframe(1), other):
            return self is other
        raise DeclarationError(EQUALITY)

    __hash__ = object.__hash__

    __bool__ = refusing(
        f"use when() for `if`, smallest() and largest() for min and max; {CONDITIONS}"
    )
    __and__ = __rand__ = __invert__ = refusing(CONDITIONS)
    __xor__ = __rxor__ = refusing("write a power as x ** y")
    __abs__ = refusing("use absolute(x)")
    __round__ = refusing("use rounded(x, places)")
    __float__ = __int__ = __mod__ = __rmod__ = __floordiv__ = __rfloordiv__ = refusing(
        "use + - * / **, comparisons, and functions such as when, rounded and smallest"
    )
