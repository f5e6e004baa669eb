"""Filed figures against proposed ones, as Tables 2 and B1 print them."""

from collections.abc import Mapping

from workbook_builder.methods.acos.layout import Parts
from workbook_builder.model.tables import Block
from workbook_builder.model.units import Unit

# Each figure's label and unit, by key.
Figures = Mapping[str, tuple[str, Unit]]


def entered_side(block: Block, side: str, figures: Figures, source: str) -> Parts:
    """The inputs of one side, "filed" or "proposed"."""
    return {
        key: block.input(f"{side}.{key}", f"{side.capitalize()}: {label}", unit, source)
        for key, (label, unit) in figures.items()
    }


def differences(block: Block, figures: Figures, filed: Parts, proposed: Parts) -> None:
    for key, (label, unit) in figures.items():
        block.line(f"difference.{key}", f"Difference: {label}", proposed[key] - filed[key], unit)
