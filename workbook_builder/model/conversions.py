"""Named conversions. Each becomes a plain * or / by a number that remembers its purpose."""

from functools import cache

from workbook_builder.common.errors import DeclarationError
from workbook_builder.model.dimensions import (
    MONTH,
    PLAIN,
    YEAR,
    Dimension,
    in_words,
    is_amount,
    per,
    times,
)
from workbook_builder.model.nodes import Binary, Cell, Conversion, Node, leaves
from workbook_builder.model.unit_check import MismatchError, Open, dimension_of, remedy
from workbook_builder.model.units import Unit

_HOURS_A_DAY, _MONTHS_A_YEAR = 24, 12


def converted(node: Node, unit: Unit) -> Node:
    """The same quantity in another unit."""
    try:
        source = dimension_of(node)
        if source is Open.NUMBER:
            return node
        if isinstance(source, Open) or unit.dimension is None:
            raise MismatchError(
                "involves a unit whose name cannot be read. Name each unit in words such as "
                '"$/kW-year", or multiply by the number itself.'
            )
        steps = _steps(source, unit.dimension, unit.name)
    except MismatchError as error:
        used = [leaf.key for leaf in leaves(node) if isinstance(leaf, Cell)]
        value = f"the value from {', '.join(used[:3])}" if used else "the value"
        raise DeclarationError(f"Cannot convert to {unit.name}: {value} {error}") from None
    for operator, conversion in steps:
        node = Binary(operator, node, conversion)
    return node


@cache
def _steps(source: Dimension, target: Dimension, name: str) -> list[tuple[str, Conversion]]:
    """Time first and then scale, each with its own number, as in `/ 12 / 1000`."""
    gap = per(source, target)
    unsaid = per(PLAIN, gap._replace(scale=0))
    if is_amount(target) and unsaid in (MONTH, YEAR):
        target = per(target, unsaid)
        gap = per(source, target)
    kept = (gap.dollars, gap.watts, gap.dates, gap.bare, gap.hours + gap.days)
    if any(kept) or gap.months + gap.years:
        raise MismatchError(f"is in {in_words(source)}{remedy(source, target)}")
    steps = []
    for base, power, change in (
        (_HOURS_A_DAY, gap.days, Dimension(hours=gap.days, days=-gap.days)),
        (_MONTHS_A_YEAR, gap.years, Dimension(months=gap.years, years=-gap.years)),
        (10, gap.scale, Dimension(scale=-gap.scale)),
    ):
        if power:
            source = times(source, change)
            step = Conversion(float(base ** abs(power)), source, name if source == target else "")
            steps.append(("*" if power > 0 else "/", step))
    return steps
