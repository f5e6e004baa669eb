"""What gives a case its shape: its departments, and the columns of each appendix."""

from typing import Annotated

from pydantic import Field, field_validator

import workbook_builder as wb


class Column(wb.Named):
    rate_base_only: bool = False


class RateCase(wb.Settings):
    company: str
    departments: Annotated[list[wb.Named], Field(min_length=1, max_length=26)]
    columns: list[Column]

    @field_validator("departments", "columns")
    @classmethod
    def _distinct(cls, items: list[wb.Named]) -> list[wb.Named]:
        wb.require_distinct(items)
        return items

    @field_validator("columns")
    @classmethod
    def _some_have_results(cls, columns: list[Column]) -> list[Column]:
        if all(column.rate_base_only for column in columns):
            raise ValueError("there must be a column that is not rate_base_only")
        return columns
