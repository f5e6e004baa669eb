"""Names that the BGS methods still import from here."""

from workbook_builder.model.base_block import Units
from workbook_builder.model.by_axes import Template
from workbook_builder.model.lines import Lines

__all__ = ["Lines", "Template", "Units"]
