"""Moves numbers between keys (table/row/column) and pandas."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from workbook_builder.common.rounding import excel_round

Inputs = Mapping[str, float]
Settings = Mapping[str, Any]
Numbers = TypeVar("Numbers", float, "pd.Series[float]", pd.DataFrame)

MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]


def read_row(inputs: Inputs, row: str, columns: Iterable[str]) -> pd.Series[float]:
    """`row` is "table/row". A blank optional input is NaN."""
    labels = list(columns)
    return pd.Series([inputs.get(f"{row}/{c}", np.nan) for c in labels], labels, dtype=float)


def read_table(
    inputs: Inputs, table: str, rows: Iterable[str], columns: Iterable[str]
) -> pd.DataFrame:
    index, labels = list(rows), list(columns)
    values = [[inputs.get(f"{table}/{r}/{c}", np.nan) for c in labels] for r in index]
    return pd.DataFrame(values, index, labels, dtype=float)


def rounded(numbers: Numbers, places: int) -> Numbers:
    if isinstance(numbers, pd.Series | pd.DataFrame):
        return numbers.map(lambda number: excel_round(number, places)).astype(float)
    return excel_round(numbers, places)


def divided(numerator: Numbers, divisor: Numbers) -> Numbers:
    """The quotient, or 0 where the divisor is 0."""
    if isinstance(divisor, pd.Series | pd.DataFrame):
        return (numerator / divisor).where(divisor != 0, 0.0)
    return numerator / divisor if divisor else 0.0


class Results(dict[str, float]):
    """The reference's values by key. A NaN stands for a cell that does not exist."""

    def put_row(self, row: str, values: pd.Series[float]) -> None:
        """`row` is "table/row"."""
        self._put((f"{row}/{column}" for column in values.index), values.tolist())

    def put_column(self, table: str, column: str, values: pd.Series[float]) -> None:
        self._put((f"{table}/{row}/{column}" for row in values.index), values.tolist())

    def put_table(self, table: str, values: pd.DataFrame, row: str = "{}") -> None:
        """`row` is a pattern for the row keys, such as "cost.{}"."""
        rows, columns = map(row.format, values.index.tolist()), values.columns.tolist()
        keys = (f"{table}/{r}/{c}" for r in rows for c in columns)
        self._put(keys, values.to_numpy(dtype=float).ravel().tolist())

    def _put(self, keys: Iterable[str], values: Iterable[float]) -> None:
        pairs = zip(keys, values, strict=True)
        self.update((key, float(value)) for key, value in pairs if not math.isnan(value))
