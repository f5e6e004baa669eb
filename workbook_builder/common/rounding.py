"""How Excel rounds: the one piece of arithmetic that workbooks and references share."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal

_WIDE_ENOUGH_FOR_ANY_FLOAT = Context(prec=400, rounding=ROUND_HALF_UP)
NOISE_UNITS = 8  # in the last binary place of the numbers added


def excel_round(value: float, places: int) -> float:
    """Round half away from zero, on the 15 significant digits that Excel keeps."""
    if not math.isfinite(value):
        return value
    step = Decimal(1).scaleb(-places)
    # Adding 0.0 turns -0.0 into 0.0.
    return float(_WIDE_ENOUGH_FOR_ANY_FLOAT.quantize(Decimal(f"{value:.15g}"), step)) + 0.0


def fifteen_digits(value: float) -> float:
    """A number as Excel compares it, so that 0.1 + 0.2 equals 0.3."""
    return float(f"{value:.15g}")


def snapped(result: float, last: float) -> float:
    """The result of adding or taking away `last`, or 0 if no more than binary noise is left.

    Excel does this when the addition is the last step of a formula, or of a SUM.
    """
    return 0.0 if abs(result) < NOISE_UNITS * math.ulp(last) else result
