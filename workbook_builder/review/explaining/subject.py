"""What `explain` looks at: a case's cells, where they are, and which of them are unsound."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from workbook_builder.cases.case import LoadedCase
from workbook_builder.common.errors import InputError, Problem, did_you_mean
from workbook_builder.model.nodes import Cell
from workbook_builder.recalc import Result
from workbook_builder.review.auditing.audit import Audit
from workbook_builder.review.auditing.value_audit import stale_results, values_calculated
from workbook_builder.review.comparison import Fault
from workbook_builder.xlsx.placement import Address, Layout
from workbook_builder.xlsx.saved.contents import Formula
from workbook_builder.xlsx.saved.reading import read_workbook

_CELL = re.compile(r"=?(?P<sheet>.+)!\s*\$?(?P<column>[A-Za-z]{1,3})\$?(?P<row>[0-9]{1,7})")
_BARE_CELL = re.compile(r"\$?[A-Za-z]{1,3}\$?[0-9]+")
_HOW = "Write a cell as \"'Table 3'!D5\", or a key as table/row/column."


@dataclass(frozen=True)
class Subject:
    """`faults` are cells' own; `blamed` also has every cell that a fault reaches. `as_built` has
    the earlier value of each input that has been changed in a workbook, and `showing` what
    each cell of a workbook with faults shows, where that can be told."""

    name: str
    case: LoadedCase
    addresses: Mapping[Cell, Address]
    faults: Mapping[Cell, Fault] = field(default_factory=dict)
    blamed: Mapping[Cell, Fault] = field(default_factory=dict)
    as_built: Mapping[Cell, float | None] = field(default_factory=dict)
    showing: Mapping[Cell, Result] = field(default_factory=dict)

    @property
    def warnings(self) -> list[str]:
        """Of how the case was read, since a file that is passed over may hold the number sought."""
        return [*self.case.correction_warnings, *self.case.reading_warnings]

    def address(self, cell: Cell) -> str | None:
        return str(self.addresses[cell]) if cell in self.addresses else None

    def find(self, target: str) -> Cell:
        """The cell with this key or address."""
        target = target.strip()
        if match := _CELL.fullmatch(target):
            return self._at(match["sheet"].strip(), match["column"].upper(), int(match["row"]))
        if "!" in target or _BARE_CELL.fullmatch(target):
            raise InputError(Problem(self.name, f"{target!r} is not a sheet and one cell", _HOW))
        return self.case.cell(target, self.name)

    def _at(self, sheet: str, column: str, row: int) -> Cell:
        if sheet.startswith("'") and sheet.endswith("'"):
            sheet = sheet[1:-1].replace("''", "'")
        on_sheet = {
            c: at for c, at in self.addresses.items() if at.sheet.casefold() == sheet.casefold()
        }
        if not on_sheet:
            names = {address.sheet for address in self.addresses.values()}
            what = f"there is no sheet {sheet!r} with the case's inputs or formulas"
            raise InputError(Problem(self.name, what, did_you_mean(sheet, sorted(names)) + _HOW))
        in_row = {at.a1: cell for cell, at in on_sheet.items() if at.row == row - 1}
        if cell := in_row.get(f"{column}{row}"):
            return cell
        nearest = min(on_sheet.values(), key=lambda address: abs(address.row - row + 1))
        remedy = (
            f"That row's figures are in {', '.join(in_row)}."
            if in_row
            else f"The nearest row of figures begins at {nearest.a1}."
        )
        what = (
            f"cell {column}{row} of {nearest.sheet!r} is not one of the case's inputs or formulas"
        )
        raise InputError(Problem(self.name, what, remedy))


def subject_of(source: LoadedCase | Path) -> Subject:
    if isinstance(source, LoadedCase):
        return Subject(source.name, source, Layout(source.book).addresses)
    audit = Audit(read_workbook(source))
    case = audit.case
    faults = stale_results(audit, case.values) | audit.unsound
    as_built = {cell: audit.saved.built.inputs.get(cell.key) for cell in audit.typed.changed}
    blamed = audit.blame(faults)
    showing = dict(_showing(audit)) if faults else {}
    return Subject(str(source), case, audit.saved.addresses, faults, blamed, as_built, showing)


def _showing(audit: Audit) -> Iterator[tuple[Cell, Result]]:
    """A formula shows its stored result or, where none was saved, what it calculates."""
    saved, calculated = audit.saved, values_calculated(audit)
    for cell in saved.addresses:
        held = saved.held(cell)
        if cell in saved.stored and isinstance(held, Formula):
            yield cell, saved.stored[cell]
        elif held is None or isinstance(held, str):
            yield cell, held
        elif math.isfinite(value := calculated.get(cell.key, math.nan)):
            yield cell, value
