"""Makes edited copies of a case's workbook, each with a record of what `verify` must report."""

import re
from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from typing import NamedTuple, TypeVar

from openpyxl import Workbook

from benchmarks import workbook_edits as edits
from benchmarks.fault_kinds import FORMULA_FAULTS, INPUT_FAULTS, STORED_FAULTS, FormulaFault
from benchmarks.table_edits import table_edits
from workbook_builder.cases.loading import load
from workbook_builder.common.errors import InputError
from workbook_builder.model.book import upstream
from workbook_builder.model.evaluation import evaluate
from workbook_builder.model.nodes import Cell
from workbook_builder.xlsx.placement import Address, Sheet
from workbook_builder.xlsx.saved.tokens import Area, tokens

_Item = TypeVar("_Item")
_AXES: tuple[edits.Axis, ...] = ("Rows", "Columns")
_HONEST_CHANGES = 3
_TRIES_PER_CHANGE = 5
_TRIES_TO_FAIL_A_CHECK = 30
_SUMPRODUCT_ARGUMENTS = re.compile(r"SUMPRODUCT\(((?:'[^']*'|[^)])*)\)")


@dataclass
class Trial:
    """One edited workbook.

    `planted` has each fault's kind, by the place that must be named. `changed` has the keys of
    inputs given valid new values. Unless `steps` is None, LibreOffice has yet to take them and
    save the file. `listed` has each edit that is no fault, by what its warning must say.
    """

    path: Path
    planted: dict[str, str]
    changed: set[str] = field(default_factory=set)
    steps: list[str] | None = None
    listed: dict[str, str] = field(default_factory=dict)


class Fault(NamedTuple):
    kind: str
    content: edits.CellContent


class Insertion(NamedTuple):
    """A new row or column, which takes the place `at`, counted from 0."""

    sheet: str
    axis: edits.Axis
    at: int

    def moved(self, address: Address) -> Address:
        """Where a cell of this sheet is afterwards."""
        if self.axis == "Rows":
            return address._replace(row=address.row + (address.row >= self.at))
        return address._replace(column=address.column + (address.column >= self.at))

    def depth_in(self, area: Area) -> int:
        """How far into the range it falls; 0 if it does not stretch the range."""
        low, high = (area.top, area.bottom) if self.axis == "Rows" else (area.left, area.right)
        return self.at - low if area.sheet == self.sheet and low < self.at <= high else 0


class Planter:
    """Makes one case's trials. They share a random stream, so the order of calls matters.

    `each` is how many faults of each kind to plant; with 0, a trial has only honest edits.
    """

    def __init__(self, name: str, seed: int, scratch: Path) -> None:
        self.case = load(name)
        self.built = edits.Built(self.case)
        self._random = Random(f"{name} {seed}")
        self._scratch = scratch
        self._files_made = 0
        self._inputs = [cell for cell in self.case.book.inputs.values() if not cell.may_be_blank]
        self._sheets = [sheet for sheet in self.built.sheets if sheet.blocks]

    def every_trial(self) -> Iterator[Trial]:
        for route in (self.as_saved, self.through_openpyxl, self.through_libreoffice):
            yield route(each=0)
            yield route(each=2)
        yield from self.failed_check()
        yield from self.deletions()
        yield from self.foreign_number()
        yield from self.tables_edited()

    def as_saved(self, each: int) -> Trial:
        """Faults made in the file itself, with nothing recalculated."""
        return self._trial(self._faults(each, FORMULA_FAULTS | STORED_FAULTS))

    def through_openpyxl(self, each: int) -> Trial:
        """With inputs changed, a reviewer's notes added, and no stored values."""
        trial = self._trial(self._faults(each, FORMULA_FAULTS), _HONEST_CHANGES)
        edits.through_openpyxl(trial.path, self._annotate)
        return trial

    def through_libreoffice(self, each: int) -> Trial:
        """With rows and columns inserted, formulas adjusted, and a sheet copied and renamed."""
        insertions = {sheet.table.name: self._harmless_insertion(sheet) for sheet in self._sheets}
        old_name, new_name = self._random.choice(self._sheets).table.name, "Pat's table"

        def moved(address: Address) -> Address:
            address = insertions[address.sheet].moved(address)
            return address._replace(sheet=new_name) if address.sheet == old_name else address

        trial = self._trial(self._faults(each, FORMULA_FAULTS), _HONEST_CHANGES, moved)
        trial.steps = [edits.insert(*insertion) for insertion in insertions.values()]
        trial.steps += [edits.copy_sheet(old_name, "Copy"), edits.rename(old_name, new_name)]
        return trial

    def failed_check(self) -> Iterator[Trial]:
        """At most one trial: an input at the end of its range, where it breaks a requirement."""
        rules = [rule.cell for rule in self.case.book.checks.requirements]
        behind = [
            cell for rule in rules for cell in upstream(rule) if cell.entry and not cell.words
        ]
        for cell in self._sample(behind, _TRIES_TO_FAIL_A_CHECK):
            value = self._random.choice([cell.unit.low, cell.unit.high])
            values = evaluate(self.case.book, {**self.case.inputs, cell.key: value})
            if broken := [rule for rule in rules if values[rule.key] == 0]:
                path = edits.through_openpyxl(self._write({cell: value}))
                planted = {str(self.built.addresses[rule]): "check fails" for rule in broken}
                yield Trial(path, planted, {cell.key})
                return

    def deletions(self) -> Iterator[Trial]:
        """One trial each for a table that loses a row, a column and its whole sheet."""
        sheet = self._random.choice([s for s in self._sheets if s.table.name != "About"])
        name, placed = sheet.table.name, self._random.choice(sheet.blocks)
        address = self.built.addresses[self._random.choice(list(sheet.table.cells.values()))]
        for kind, step in (
            ("row deleted", edits.delete(name, "Rows", placed.end - 1)),
            ("column deleted", edits.delete(name, "Columns", address.column)),
            ("sheet deleted", edits.delete_sheet(name)),
        ):
            yield Trial(self._write({}), {f"'{name}'": kind}, steps=[step])

    def foreign_number(self) -> Iterator[Trial]:
        """At most one trial: a number typed in a row or column inserted within a sum's range."""
        ranges = [
            area
            for cell, formula in self.built.formulas.items()
            if formula.startswith("=SUM(")
            for area in _areas(formula, cell.table.name)
            if area.first != area.last
        ]
        for area in self._shuffled(ranges):
            if area.top == area.bottom:
                insertion = Insertion(area.sheet, "Columns", area.right)
            else:
                insertion = Insertion(area.sheet, "Rows", area.bottom)
            if not self._breaks_a_sumproduct(insertion):
                steps = [edits.insert(*insertion), edits.type_in(*area.last, "7")]
                planted = {str(area.last): "foreign number in a range"}
                yield Trial(self._write({}), planted, steps=steps)
                return

    def tables_edited(self) -> Iterator[Trial]:
        """One trial for each kind of edit to a table's words or order."""
        for edit in table_edits(self._sheets, self._random):
            path = edits.through_openpyxl(self._write({}), edit.apply)
            found = {edit.place: edit.kind}
            yield Trial(path, {}, listed=found) if edit.is_listed else Trial(path, found)

    def changes(self, number: int, taken: Container[Cell] = ()) -> dict[Cell, float]:
        """New values, which a build would accept, for up to `number` inputs not yet taken."""
        changed: dict[Cell, float] = {}
        for cell in self._sample(self._inputs, _TRIES_PER_CHANGE * number):
            value = self.case.inputs[cell.key] * self._random.uniform(0.9, 0.99)
            wanted = value != 0 and cell not in taken and len(changed) < number
            if wanted and self._accepts(changed | {cell: value}):
                changed[cell] = value
        return changed

    def _accepts(self, changes: Mapping[Cell, float]) -> bool:
        try:
            self.case.changed({cell.key: value for cell, value in changes.items()})
        except InputError:
            return False
        return True

    def _annotate(self, workbook: Workbook) -> None:
        sheet = workbook[self._random.choice(self._sheets).table.name]
        workbook.copy_worksheet(sheet)
        workbook.create_sheet("Reviewer's 100% notes", 0)["A1"] = f"=XIRR('{sheet.title}'!D:D,1)"
        sheet["AZ3"], sheet["AZ4"], sheet["AZ5"] = "checked", 42, "=1/0"

    def _harmless_insertion(self, sheet: Sheet) -> Insertion:
        while True:
            axis = self._random.choice(_AXES)
            room = sheet.end if axis == "Rows" else sheet.key_column + 1
            insertion = Insertion(sheet.table.name, axis, self._random.randrange(room))
            if not self._breaks_a_sumproduct(insertion):
                return insertion

    def _breaks_a_sumproduct(self, insertion: Insertion) -> bool:
        """It does unless it stretches all of the ranges at the same place, or none."""
        return any(
            len({insertion.depth_in(area) for area in _areas(arguments, cell.table.name)}) > 1
            for cell, formula in self.built.formulas.items()
            for arguments in _SUMPRODUCT_ARGUMENTS.findall(formula)
        )

    def _faults(self, each: int, kinds: Mapping[str, FormulaFault]) -> dict[Cell, Fault]:
        """Faults of every kind in inputs, and of these kinds in formulas."""
        faults = self._input_faults(each)
        kept_sound: set[Cell] = set()
        for kind, spoil in kinds.items():
            wanted = len(faults) + each
            for cell in self._shuffled([c for c in self.built.formulas if not c.entry]):
                if len(faults) == wanted:
                    break
                sound = (self.built.formulas[cell], self.case.values[cell.key])
                # A stored value cannot be judged while a cell that it uses shows no number.
                needed = cell.precedents if kind in STORED_FAULTS else []
                free = cell not in kept_sound and faults.keys().isdisjoint([cell, *needed])
                if free and (content := spoil(*sound)) != sound:
                    faults[cell] = Fault(kind, content)
                    kept_sound.update(needed)
        return faults

    def _input_faults(self, each: int) -> dict[Cell, Fault]:
        faults: dict[Cell, Fault] = {}
        for kind, spoil in INPUT_FAULTS.items():
            free = [cell for cell in self._inputs if cell not in faults]
            # A third at most, so that a small case has inputs left for other edits.
            for cell in self._sample(free, min(each, len(free) // 3)):
                faults[cell] = Fault(kind, spoil(cell.unit, self.case.values[cell.key]))
        return faults

    def _trial(
        self,
        faults: Mapping[Cell, Fault],
        honest_changes: int = 0,
        moved: Callable[[Address], Address] = lambda address: address,
    ) -> Trial:
        changed = self.changes(honest_changes, faults)
        path = self._write(changed | {cell: fault.content for cell, fault in faults.items()})
        planted = {
            str(moved(self.built.addresses[cell])): fault.kind for cell, fault in faults.items()
        }
        return Trial(path, planted, {cell.key for cell in changed})

    def _write(self, contents: Mapping[Cell, edits.CellContent]) -> Path:
        self._files_made += 1
        path = self._scratch / f"{self.case.name}-{self._files_made}.xlsx"
        return self.built.write(path, contents)

    def _sample(self, items: list[_Item], most: int) -> list[_Item]:
        return self._random.sample(items, min(len(items), most))

    def _shuffled(self, items: list[_Item]) -> list[_Item]:
        return self._sample(items, len(items))


def _areas(formula: str, sheet: str) -> list[Area]:
    return [token for token in tokens(formula, sheet) if isinstance(token, Area)]
