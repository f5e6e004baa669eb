"""The method a second time, from the README and the decision, without the declarations."""

from collections.abc import Mapping
from typing import Any

import pandas as pd


def calculate(inputs: Mapping[str, float], settings: Mapping[str, Any]) -> dict[str, float]:
    departments = [department["key"] for department in settings["departments"]]
    columns = [column["key"] for column in settings["columns"]]
    years = [column["key"] for column in settings["columns"] if not column["rate_base_only"]]
    appendix_d = _entered(inputs, "D", 20, departments, columns)
    appendix_b = _entered(inputs, "B", 32, departments, years)

    results: dict[str, float] = {}
    for department in [*departments, "total"]:
        d = _rate_base(appendix_d[department])
        b = _results_of_operations(appendix_b[department], d[years])
        summary = pd.DataFrame({"revenue": b.loc[1], "net": b.loc[31], "rate_base": b.loc[32]})
        base = summary["rate_base"]
        summary["return"] = (summary["net"] / base).where(base != 0, 0.0)
        results |= _by_key(f"D-{department}", d)
        results |= _by_key(f"B-{department}", b)
        results |= _by_key("summary", summary.add_suffix(f".{department}").T)
    return {key: value for key, value in results.items() if key not in inputs}


def _rate_base(entered: pd.DataFrame) -> pd.DataFrame:
    """Appendix D. A slice of `loc` includes both of its ends."""
    d = entered.copy()
    d.loc[3] = d.loc[1:2].sum()  # plant
    d.loc[7] = d.loc[4:6].sum()  # working capital
    d.loc[11] = d.loc[8:10].sum()  # adjustments
    d.loc[18] = d.loc[13:17].sum()  # deferred taxes
    d.loc[20] = d.loc[[3, 7, 11]].sum() - d.loc[[12, 18, 19]].sum()
    return d


def _results_of_operations(entered: pd.DataFrame, appendix_d: pd.DataFrame) -> pd.DataFrame:
    """Appendix B."""
    b = entered.copy()
    b.loc[3] = b.loc[1:2].sum()  # revenue
    b.loc[18] = b.loc[4:17].sum()  # expenses
    b.loc[26] = b.loc[19:25].sum()  # taxes
    b.loc[30] = b.loc[18] + b.loc[26:29].sum()
    b.loc[31] = b.loc[3] - b.loc[30]
    b.loc[32] = appendix_d.loc[20]
    return b


def _entered(
    inputs: Mapping[str, float],
    appendix: str,
    last: int,
    departments: list[str],
    columns: list[str],
) -> dict[str, pd.DataFrame]:
    """Each department's inputs by line number, and the company's. Other lines are NaN."""
    lines = range(1, last + 1)
    tables = {}
    for department in departments:
        table = f"{appendix}-{department}"
        values = [[inputs.get(f"{table}/{line}/{column}") for column in columns] for line in lines]
        tables[department] = pd.DataFrame(values, lines, columns, dtype=float)
    company = pd.concat(tables.values()).groupby(level=0).sum(min_count=1)
    return tables | {"total": company}


def _by_key(table: str, values: pd.DataFrame) -> dict[str, float]:
    return {
        f"{table}/{row}/{column}": float(value)
        for column in values.columns
        for row, value in values[column].items()
    }
