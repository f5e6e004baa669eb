"""What every engine hands back."""

import math
from collections.abc import Callable

# Text covers "TRUE", "FALSE" and error values such as "#DIV/0!". None: the engine gave no result.
Result = float | str | None
Results = dict[tuple[str, str], Result]
Progress = Callable[[int, int], None]


def as_result(value: object) -> Result:
    """An engine's Python value as a Result. A truth value must not pass for 1 or 0."""
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        # Adding 0.0 turns -0.0 into 0.0.
        return float(value) + 0.0 if math.isfinite(value) else "#NUM!"
    return str(value) if isinstance(value, str) else None
