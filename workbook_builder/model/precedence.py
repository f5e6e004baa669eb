"""Operator precedence, shared by formulas and Notes so that both bracket alike."""

from dataclasses import dataclass
from decimal import Decimal
from enum import IntEnum
from functools import lru_cache

from workbook_builder.model.nodes import COMPARISONS


class Binding(IntEnum):
    COMPARISON = 0
    # Engines disagree on how tightly a minus sign binds, so as an operand it is always bracketed.
    NEGATION = 1
    SUM = 2
    PRODUCT = 3
    POWER = 4
    ATOM = 5


@dataclass(slots=True)
class Phrase:
    text: str
    binding: Binding = Binding.ATOM

    def at_least(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


def joined(left: Phrase, operator: str, right: Phrase, space: str = "") -> Phrase:
    if operator == "^":  # spreadsheets and algebra read a^b^c differently
        parts = (left.at_least(Binding.ATOM), operator, right.at_least(Binding.ATOM))
        return Phrase(space.join(parts), Binding.POWER)
    binding = Binding.SUM if operator in "+-" else Binding.PRODUCT
    if operator in COMPARISONS:
        binding = Binding.COMPARISON
    # The right side keeps its brackets even in a + (b + c): the order of rounding errors counts.
    parts = (left.at_least(binding), operator, right.at_least(binding + 1))
    return Phrase(space.join(parts), binding)


def negated(operand: Phrase) -> Phrase:
    return Phrase(f"-{operand.at_least(Binding.ATOM)}", Binding.NEGATION)


@lru_cache(maxsize=256)
def literal(value: float) -> Phrase:
    """Plain digits: `formulas` cannot read every exponent."""
    digits = format(Decimal(repr(abs(value))).normalize(), "f")
    return negated(Phrase(digits)) if value < 0 else Phrase(digits)
