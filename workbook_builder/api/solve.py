"""The `solve` command as a function."""

from collections.abc import Iterable, Mapping

from workbook_builder.api.case import Case, FilePath, loaded, optional_path
from workbook_builder.cases.values import Change
from workbook_builder.common.reporting import Report
from workbook_builder.review.solving import solve as solving


def solve(
    case: Case | FilePath,
    inputs: str | Iterable[str],
    *,
    targets: Mapping[str, Change] | None = None,
    against: FilePath | None = None,
    out: FilePath | None = None,
) -> Report:
    """Find the inputs with these keys that give `targets`, or the figures in the table `against`.

    It is `ok` when they meet every target and are settled. Then `data["solved"]` has them by key,
    and the case is saved in the new folder `out`, if one is given.
    """
    keys = [inputs] if isinstance(inputs, str) else list(inputs)
    return solving.solve(loaded(case), keys, targets, optional_path(against), optional_path(out))
