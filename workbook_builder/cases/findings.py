"""A case's findings: what their corrections are, and whether their switches still make sense."""

from collections.abc import Container, Iterator, Mapping

from workbook_builder.cases.document import Finding
from workbook_builder.cases.values import read_value, write_value
from workbook_builder.common.errors import Problem, Unreadable, did_you_mean
from workbook_builder.model.book import Book, upstream
from workbook_builder.model.nodes import Cell


def problems_with(
    finding: Finding, book: Book, sources: Container[str], where: str
) -> Iterator[Problem]:
    """A key in `sources` is no slip of the pen, even if other settings have removed its input."""
    switches = [cell.key for cell in book.switches]
    if finding.switch and finding.switch not in switches:
        remedy = f"{did_you_mean(finding.switch, switches)}Correct it, or remove the finding."
        yield Problem(where, f"the case has no switch {finding.switch!r}", remedy)
    for key, value in finding.corrected.items():
        if key not in book.inputs:
            if key not in sources:
                remedy = f"{did_you_mean(key, book.inputs)}Correct it, or remove the finding."
                yield Problem(where, f"the case has no input {key!r} to correct", remedy)
            continue
        try:
            read_value(value, book.inputs[key])
        except Unreadable as error:
            yield Problem(f"{where}, {key}", error.what, error.remedy)


def corrected_inputs(finding: Finding, book: Book) -> dict[Cell, float | None]:
    if not finding.corrected.keys() <= book.inputs.keys():
        return {}
    cells = {book.inputs[key]: value for key, value in finding.corrected.items()}
    return {cell: read_value(value, cell) for cell, value in cells.items()}


def correction_in_words(finding: Finding, book: Book, values: Mapping[str, float]) -> list[str]:
    return [
        f"{cell.label}: {write_value(value, cell.unit) or 'blank'} when corrected; "
        f"built here with {write_value(values.get(cell.key), cell.unit) or 'blank'}"
        for cell, value in corrected_inputs(finding, book).items()
    ]


def inputs_behind(switch: Cell, book: Book, finding: Finding | None) -> list[Cell]:
    """Those of the figures that a switch chooses between, and of its finding's cell."""
    cells = [cell for cell in book.order if switch in cell.precedents]
    cells = [cell for cell in cells if cell.table is not book.checks.table]
    if finding and finding.cell in book.cells:
        cells.append(book.cells[finding.cell])
    behind = dict.fromkeys(one for cell in cells for one in upstream(cell) if one.entry)
    return [cell for cell in behind if cell not in book.switches]
