"""Excel's ROUND: the one piece of arithmetic that workbooks and references share."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal

_WIDE_ENOUGH_FOR_ANY_FLOAT = Context(prec=400, rounding=ROUND_HALF_UP)


def excel_round(value: float, places: int) -> float:
    """Round half away from zero, on the 15 significant digits that Excel keeps."""
    if not math.isfinite(value):
        return value
    step = Decimal(1).scaleb(-places)
    # Adding 0.0 turns -0.0 into 0.0.
    return float(_WIDE_ENOUGH_FOR_ANY_FLOAT.quantize(Decimal(f"{value:.15g}"), step)) + 0.0
