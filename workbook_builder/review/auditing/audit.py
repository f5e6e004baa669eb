"""All that can be told from a saved workbook alone, before any engine recalculates it."""

import math
from collections.abc import Collection, Mapping
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.registry import BUILT_IN
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.release import RELEASE
from workbook_builder.common.reporting import counted
from workbook_builder.migrations.format_1.sheets import LITERALS
from workbook_builder.model.book import upstream
from workbook_builder.model.nodes import Cell, Constant, Node, leaves
from workbook_builder.model.notes import note
from workbook_builder.review.auditing.behaviour import as_in_file, misbehaving
from workbook_builder.review.auditing.formula_audit import FormulaAudit
from workbook_builder.review.auditing.typed_inputs import read_inputs
from workbook_builder.review.comparison import Fault, fault_at
from workbook_builder.xlsx.saved.contents import Formula, described
from workbook_builder.xlsx.saved.labels import reordered
from workbook_builder.xlsx.saved.locating import Damage
from workbook_builder.xlsx.saved.reading import SavedWorkbook

_LEFT_BY_A_SORT = ("changed-formula", "emptied", "overtyped", "blank-input", "formula-in-input")


class Audit:
    """`case` has the inputs now in the file. `unsound` has each cell that cannot be relied on,
    with the fault that is to blame: its own, its table's, or the loss of a cell that it uses.
    `expressions` has what each of the other formulas calculates."""

    def __init__(self, saved: SavedWorkbook) -> None:
        self.saved, self._formulas = saved, FormulaAudit(saved)
        self.faults: list[Fault] = []
        self.unsound: dict[Cell, Fault] = {}
        self.expressions: dict[Cell, Node] = {}
        self._damage: list[Damage] = []
        for damage in saved.damage:
            self._add_damage(damage)
        skipped = set(self.unsound)
        self.typed = read_inputs(saved, self._formulas, skipped)
        self.case = self.typed.case
        self._judge_as_built()
        self._judge_by_behaviour()
        self._gather_reordered()
        # An input that follows a cell of a reordered table looks like a link, but nobody typed it.
        spoilt = self.typed.links.intersection(self.unsound)
        if misled := {c for c in spoilt if c.follows and c.key not in saved.built.inputs}:
            self.typed = read_inputs(saved, self._formulas, skipped | misled)
            self.case = self.typed.case
        for cell, fault in self.typed.faults.items():
            if cell not in self.unsound:
                self._add(cell, fault)

    def _add(self, cell: Cell, *faults: Fault) -> None:
        self.faults += [fault for fault in faults if fault.cell not in self._places]
        self._places.update(fault.cell for fault in faults)
        self.unsound[cell] = faults[0]
        self.expressions.pop(cell, None)

    @cached_property
    def _places(self) -> set[str]:
        return {damage.place for damage in self.saved.damage if damage.kind == "stray-number"}

    def _add_damage(self, damage: Damage) -> Fault:
        fault = Fault(
            damage.kind, damage.key, damage.place, damage.table, damage.found, damage.expected
        )
        self._damage.append(damage)
        self.faults.append(fault)
        self.unsound |= {self.saved.cells[key]: fault for key in damage.keys}
        return fault

    def _judge_as_built(self) -> None:
        saved, formulas = self.saved, self._formulas
        for cell in saved.addresses:
            if cell in self.unsound or (saved.is_input(cell) and cell not in self.typed.following):
                continue
            held = saved.held(cell)
            if faults := [] if saved.is_input(cell) else formulas.faults_of(cell):
                self._add(cell, *faults)
            elif deleted := formulas.deleted_precedent(cell):
                self.unsound[cell] = self.unsound[deleted]
            elif cell.node is not None and held == Formula(formulas.todays_formula(cell)):
                self.expressions[cell] = cell.node
            elif (node := saved.expression(cell)) is None or self._has_odd_literal(cell, node):
                self._add(cell, self._unlike_method(cell))
            else:
                self.expressions[cell] = node

    def _has_odd_literal(self, cell: Cell, node: Node) -> bool:
        """Even where rounding or a zero hides its effect."""
        if cell.key in self.saved.record.formulas:
            return False
        return any(isinstance(n, Constant) and n.value not in self._literals for n in leaves(node))

    @cached_property
    def _literals(self) -> Collection[float]:
        if self.case.method.name in BUILT_IN:
            return LITERALS
        declared = (leaf for c in self.case.book.order if c.node for leaf in leaves(c.node))
        return {0, 1, *(abs(leaf.value) for leaf in declared if isinstance(leaf, Constant))}

    def _judge_by_behaviour(self) -> None:
        while circle := self._circle():
            for cell in [c for c in circle if self._uses_what_follows(c, circle)][:1] or circle:
                self._add(cell, self._unlike_method(cell))
        suspects = {cell: node for cell, node in self.expressions.items() if node is not cell.node}
        for cell in misbehaving(
            self.case, self.saved.built, suspects, self.saved.cells, self.dropped
        ):
            self._add(cell, self._unlike_method(cell))

    def _circle(self) -> list[Cell]:
        if all(node is cell.node for cell, node in self.expressions.items()):
            return []
        try:
            TopologicalSorter({cell: self.uses(cell) for cell in self.expressions}).prepare()
        except CycleError as error:
            return list(dict.fromkeys(error.args[1]))
        return []

    def _uses_what_follows(self, cell: Cell, circle: list[Cell]) -> bool:
        return not set(upstream(cell)).issuperset(set(self.uses(cell)).intersection(circle))

    def _unlike_method(self, cell: Cell) -> Fault:
        saved, release = self.saved, self.case.document.written_by
        if cell.key not in saved.record.formulas:
            return self._formulas.changed(cell)
        found = (
            f"it holds {described(saved.held(cell))}, as its Case record says release {release} "
            "built it, but that is not what the method calculates now. "
        )
        if release == RELEASE and self.case.method.name in BUILT_IN:
            found += "The method has not changed, so the formula and the record were both edited"
        else:
            found += "The method has been changed since, or the formula and the record were edited"
        wanted = f"{note(cell)}. " if cell.node is not None else ""
        remedy = f"{wanted}To bring the workbook up to date, `import` it and `build` that folder"
        return fault_at("changed-method", cell, saved.addresses[cell], found, remedy)

    def _gather_reordered(self) -> None:
        """One fault for rows or columns that have changed places, and for all they spoil."""
        for block in self.saved.blocks:
            if not (damage := reordered(block)):
                continue
            cells = {self.saved.cells[key] for key in damage.keys}
            spoilt = [
                cell
                for cell, fault in (self.unsound | self.typed.faults).items()
                if fault.kind in _LEFT_BY_A_SORT
                and not cells.isdisjoint([cell, *self._formulas.precedents_in_file(cell)])
            ]
            if spoilt:
                rows = {row.key for row in block.rows.values()}
                keys = {cell.key for cell in spoilt}
                self.faults = [
                    fault
                    for fault in self.faults
                    if fault.key not in (rows if fault.kind == "stray-number" else keys)
                    or fault.kind == "missing"
                ]
                # Labels that have changed places have told of the same sort already.
                told = (self.unsound.get(cell) for cell in cells)
                same = next((one for one in told if one and one.kind == damage.kind), None)
                self.unsound |= dict.fromkeys(spoilt, same or self._add_damage(damage))
        self.expressions = {
            c: node for c, node in self.expressions.items() if c not in self.unsound
        }

    def uses(self, cell: Cell) -> list[Cell]:
        """The cells that its formula in the file uses or, failing that, that today's does."""
        node = self.expressions.get(cell)
        if node is None or node is cell.node:
            return self.case.precedents(cell)
        return [leaf for leaf in leaves(node) if isinstance(leaf, Cell)]

    @property
    def dropped(self) -> dict[Cell, Node]:
        """The cells that today's method no longer has, in calculation order."""
        cells = [c for key, c in self.saved.cells.items() if key not in self.case.book.cells]
        graph = {cell: [used for used in self.uses(cell) if used in cells] for cell in cells}
        return {
            cell: self.expressions.get(cell) or Constant(self._number_in(cell))
            for cell in TopologicalSorter(graph).static_order()
        }

    def _number_in(self, cell: Cell) -> float:
        held = self.saved.held(cell) if cell.entry and cell in self.saved.addresses else math.nan
        return held if isinstance(held, float) else 0.0 if held is None else math.nan

    def in_file(self, values: Mapping[str, float]) -> dict[str, float]:
        """Today's values, as the cells of this file should show them."""
        return as_in_file(self.case, values, self.saved.cells, self.dropped)

    def blame(self, causes: Mapping[Cell, Fault]) -> dict[Cell, Fault]:
        """These cells and all that depend on them, each with a fault that reaches it."""
        users: dict[Cell, list[Cell]] = {}
        for cell in {**self.case.book.cells, **self.saved.cells}.values() if causes else ():
            for used in self.uses(cell):
                users.setdefault(used, []).append(cell)
        blamed, waiting = dict(causes), list(causes)
        for cell in waiting:
            fresh = [user for user in dict.fromkeys(users.get(cell, ())) if user not in blamed]
            blamed |= dict.fromkeys(fresh, blamed[cell])
            waiting += fresh
        return blamed

    def require_usable(self, *, mislabelled: bool = False) -> LoadedCase:
        """The case, unless an input cannot be read or the inputs do not make sense together.

        With `mislabelled`, inputs that may stand under another's label are taken as built.
        """
        file = self.saved.path
        problems = [
            Problem(
                f"{file}, {fault.cell} ({fault.label})", fault.found, f"Enter {fault.expected}."
            )
            for cell, fault in self.typed.faults.items()
            if cell not in self.typed.links and self.unsound[cell] is fault
        ]
        for damage in self._damage:
            if mislabelled and damage.kind != "missing":
                continue
            if lost := sum(key in self.saved.record.inputs for key in damage.keys):
                what = f"{damage.found}, so {counted(lost, 'input')} cannot be read"
                remedy = f"It should have {damage.expected}."
                if damage.kind == "missing":
                    remedy = "Restore it from an earlier copy of the workbook."
                problems.append(Problem(f"{file}, {damage.place}", what, remedy))
        if problems:
            raise InputError(*problems)
        return self.case.require_sound()
