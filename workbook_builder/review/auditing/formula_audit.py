"""Compares each formula of a saved workbook with the one that was built, by structure and by the
cells that it refers to. Values play no part, so one fault never hides or causes another."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise, takewhile

from workbook_builder.common.errors import DeclarationError, InputError
from workbook_builder.model.nodes import Cell
from workbook_builder.model.notes import note
from workbook_builder.review.comparison import Fault, fault_at
from workbook_builder.xlsx.formula import formula
from workbook_builder.xlsx.placement import Address
from workbook_builder.xlsx.saved.contents import ErrorValue, Formula, Held, described
from workbook_builder.xlsx.saved.reading import SavedWorkbook
from workbook_builder.xlsx.saved.tokens import BROKEN, Area, Token, respelt, tokens


class FormulaAudit:
    """A workbook of format 1 recorded no formulas. There this finds only what is plainly wrong."""

    def __init__(self, saved: SavedWorkbook) -> None:
        self.saved, built = saved, saved.record.addresses
        self._nothing_moved = built == {cell.key: at for cell, at in saved.addresses.items()}
        self._any_deleted = len(saved.addresses) < len(saved.cells)

    @cached_property
    def _built_at(self) -> dict[Address, Cell]:
        return {at: self.saved.cells[key] for key, at in self.saved.record.addresses.items()}

    def faults_of(self, cell: Cell) -> list[Fault]:
        held, built = self.saved.held(cell), self.saved.record.formulas.get(cell.key)
        if held is None:
            return [self.fault("emptied", cell, "it is empty")]
        if not isinstance(held, Formula):
            kind = "error-value" if isinstance(held, ErrorValue) else "overtyped"
            return [self.fault(kind, cell, f"it holds {described(held)}")]
        if self._nothing_moved and held.text == built:
            return []
        found = self.saved.tokens(cell)
        if built is not None:
            wanted = self._as_built(cell)
            if len(found) != len(wanted) or not all(map(self._same, found, wanted)):
                return [self.changed(cell)]
        if self.deleted_precedent(cell):
            return []
        areas = [token for token in found if isinstance(token, Area)]
        if not all(end in self.saved.cell_at for area in areas for end in (area.first, area.last)):
            return [self.changed(cell)]
        faults = list(self._intruders(cell, found))
        if not all(map(self._lined_up, _sumproducts(found))):
            what = f"rows or columns were inserted in only some of the ranges of {held.text}"
            remedy = "ranges that line up; insert alike in each table, or undo the insertion"
            address = self.saved.addresses[cell]
            faults.insert(0, fault_at("uneven-ranges", cell, address, what, remedy))
        return faults

    def deleted_precedent(self, cell: Cell) -> Cell | None:
        """A cell that it was built to use and that is gone, which is reported once, by itself."""
        saved = self.saved
        if not self._any_deleted:
            return None
        if cell.key in saved.record.formulas:
            areas = (token for token in self._as_built(cell) if isinstance(token, Area))
            used = [one for area in areas for one in self._built_in(area)]
        elif BROKEN in saved.tokens(cell):
            used = [*self.precedents_in_file(cell), *saved.cells.values()]
        else:
            used = self.precedents_in_file(cell)
        return next((one for one in used if one not in saved.addresses), None)

    def precedents_in_file(self, cell: Cell) -> list[Cell]:
        """Today's, seen through the lines that the method has gained since the file was built."""
        found, waiting = [], cell.precedents
        seen = set(waiting)
        for used in waiting:
            if used.key in self.saved.cells:
                found.append(used)
            else:
                waiting += [one for one in used.precedents if one not in seen]
                seen.update(used.precedents)
        return found

    def changed(self, cell: Cell) -> Fault:
        return self.fault("changed-formula", cell, f"it holds {described(self.saved.held(cell))}")

    def fault(self, kind: str, cell: Cell, found: str) -> Fault:
        return fault_at(kind, cell, self.saved.addresses[cell], found, self._wanted(cell))

    def _wanted(self, cell: Cell) -> str:
        if (text := self.saved.record.formulas.get(cell.key)) is None:
            if text := self.todays_formula(cell):
                return f"the formula {text}"
            return f"its formula ({note(cell)}); copy it from the workbook as it was built"
        if not self._nothing_moved:
            sheet, built_on = (
                self.saved.addresses[cell].sheet,
                self.saved.record.addresses[cell.key],
            )
            text = respelt(text, built_on.sheet, lambda area: self._moved(area, sheet))
        return f"the formula {text}"

    def todays_formula(self, cell: Cell) -> str:
        """Today's declaration at this file's addresses, or nothing if it cannot be put so."""
        saved = self.saved
        fits = all(
            used in saved.addresses and used.words == tuple(saved.record.choices.get(used.key, ()))
            for used in cell.precedents
        )
        try:
            return formula(cell, saved.addresses) if fits and cell.node is not None else ""
        except (DeclarationError, InputError):  # insertions have scattered its cells too widely
            return ""

    def _as_built(self, cell: Cell) -> list[Token]:
        record = self.saved.record
        return tokens(record.formulas[cell.key], record.addresses[cell.key].sheet)

    def _built_in(self, area: Area) -> list[Cell]:
        if area.first not in self._built_at or area.last not in self._built_at:
            return []
        return [self._built_at[at] for at in area.addresses() if at in self._built_at]

    def _moved(self, built: Area, seen_from: str) -> str:
        now = self.saved.addresses
        if not (left := [now[cell] for cell in self._built_in(built) if cell in now]):
            return BROKEN
        return Area(*left[0], left[-1].row, left[-1].column).text(seen_from)

    def _same(self, found: Token, wanted: Token) -> bool:
        if not isinstance(wanted, Area):
            return found == wanted
        cells = self._built_in(wanted)
        if any(cell not in self.saved.addresses for cell in cells):
            # The loss is reported once, whatever it has made of the references to it.
            return isinstance(found, Area) or found == BROKEN
        if not isinstance(found, Area) or not cells:
            return False
        ends = (self.saved.cell_at.get(found.first), self.saved.cell_at.get(found.last))
        return ends == (cells[0], cells[-1]) and self.saved.cells_in(found) == cells

    def _lined_up(self, areas: Sequence[Area]) -> bool:
        """Ranges that hold unlike numbers of our cells were changed, not inserted in."""
        ours = self.saved.cell_at
        places = {tuple(n for n, at in enumerate(a.addresses()) if at in ours) for a in areas}
        return len(places) <= 1 or len(set(map(len, places))) > 1

    def _intruders(self, cell: Cell, found: Sequence[Token]) -> Iterator[Fault]:
        """Entries in inserted rows or columns that a range now takes in."""
        user = str(self.saved.addresses[cell])
        for before, area in pairwise(found):
            for address in area.addresses() if isinstance(area, Area) else ():
                held = self.saved.sheets[address.sheet].get((address.row, address.column))
                if address not in self.saved.cell_at and _counts(held, in_arithmetic=before == "-"):
                    what = f"{described(held)} stands within a range that {user} calculates with"
                    yield fault_at("foreign-entry", cell, address, what, "an empty cell")


def _counts(held: Held | None, in_arithmetic: bool) -> bool:
    """Functions pass over text in a range, but 1 - range does not."""
    return held is not None and (in_arithmetic or not isinstance(held, str))


def _sumproducts(found: Sequence[Token]) -> Iterator[list[Area]]:
    """The ranges of each SUMPRODUCT, whose arguments never hold brackets."""
    for at, token in enumerate(found):
        if token == "SUMPRODUCT":
            arguments = takewhile(lambda part: part != ")", found[at:])
            yield [part for part in arguments if isinstance(part, Area)]
