"""Compares each formula of a saved workbook with its declaration, by structure and by the cells
that it refers to. Values play no part, so one fault never hides or causes another."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from workbook_builder.common.reporting import counted
from workbook_builder.model.nodes import Cell
from workbook_builder.review.comparison import Fault, fault_at
from workbook_builder.xlsx.formula import formula
from workbook_builder.xlsx.placement import Address, quoted_sheet
from workbook_builder.xlsx.saved.contents import ErrorValue, Formula, Held, described
from workbook_builder.xlsx.saved.locating import Gap
from workbook_builder.xlsx.saved.reading import SavedWorkbook
from workbook_builder.xlsx.saved.tokens import (
    BROKEN,
    Area,
    Token,
    respelt,
    tokens,
)


@dataclass
class FormulaAudit:
    """`unsound` has each formula cell that cannot be relied on, with the fault that is to blame:
    its own, an entry within a range that it adds up, or the loss of a cell that it uses."""

    faults: list[Fault] = field(default_factory=list)
    unsound: dict[Cell, Fault] = field(default_factory=dict)


def audit_formulas(saved: SavedWorkbook) -> FormulaAudit:
    lost = {gap: _missing(gap) for gap in saved.gaps}
    audit = FormulaAudit(list(lost.values()))
    audit.unsound = {cell: fault for gap, fault in lost.items() for cell in gap.cells}
    deleted, auditor = dict(audit.unsound), _Auditor(saved)
    reported: set[str] = set()
    for cell in saved.addresses:
        if cell.entry:
            continue
        faults = auditor.faults_of(cell)
        audit.faults += [fault for fault in faults if fault.cell not in reported]
        reported.update(fault.cell for fault in faults)
        if deleted:
            faults += [deleted[used] for used in cell.precedents if used in deleted]
        if faults:
            audit.unsound[cell] = faults[0]
    return audit


def _missing(gap: Gap) -> Fault:
    label = gap.cells[0].table.name if gap.cells else gap.sheet
    wanted = f"its {counted(len(gap.cells), 'cell')}" if gap.cells else "the sheet"
    found = f"{gap.part} is missing"
    return Fault("missing", gap.key, quoted_sheet(gap.sheet), label, found, f"{wanted}, as built")


def _by_address(addresses: Mapping[Cell, Address]) -> dict[Address, Cell]:
    return {address: cell for cell, address in addresses.items()}


class _Auditor:
    def __init__(self, saved: SavedWorkbook) -> None:
        self.saved = saved
        self.built_at = _by_address(saved.layout.addresses)
        self.now_at = _by_address(saved.addresses)
        self.nothing_moved = self.built_at == self.now_at
        self.sheet_names = {name.casefold(): name for name in saved.sheets}

    def faults_of(self, cell: Cell) -> list[Fault]:
        held, declared = self.saved.held(cell), formula(cell, self.saved.layout.addresses)
        if held is None:
            return [self._fault("emptied", cell, "it is empty", declared)]
        if not isinstance(held, Formula):
            kind = "error-value" if isinstance(held, ErrorValue) else "overtyped"
            return [self._fault(kind, cell, f"it holds {described(held)}", declared)]
        if self.nothing_moved and held.text == declared:
            return []
        found = [self._named(t) for t in tokens(held.text, self.saved.addresses[cell].sheet)]
        wanted = tokens(declared, cell.table.name)
        if len(found) != len(wanted) or not all(map(self._same, found, wanted)):
            return [self._fault("changed-formula", cell, f"it holds {described(held)}", declared)]
        if any(used not in self.saved.addresses for used in cell.precedents):
            return []
        faults = list(self._intruders(cell, found))
        if not all(map(self._lined_up, _sumproducts(found))):
            what = f"rows or columns were inserted in only some of the ranges of {held.text}"
            remedy = "ranges that line up; insert alike in each table, or undo the insertion"
            address = self.saved.addresses[cell]
            faults.insert(0, fault_at("uneven-ranges", cell, address, what, remedy))
        return faults

    def _fault(self, kind: str, cell: Cell, found: str, declared: str) -> Fault:
        address = self.saved.addresses[cell]
        if not self.nothing_moved:
            declared = respelt(declared, cell.table.name, lambda a: self._moved(a, address.sheet))
        return fault_at(kind, cell, address, found, f"the formula {declared}")

    def _moved(self, built: Area, seen_from: str) -> str:
        if not (cells := self._surviving(built)):
            return BROKEN
        first, last = self.saved.addresses[cells[0]], self.saved.addresses[cells[-1]]
        return Area(*first, last.row, last.column).text(seen_from)

    def _surviving(self, built: Area) -> list[Cell]:
        cells = (self.built_at[address] for address in built.addresses())
        return [cell for cell in cells if cell in self.saved.addresses]

    def _named(self, token: Token) -> Token:
        if not isinstance(token, Area):
            return token
        return token._replace(sheet=self.sheet_names.get(token.sheet.casefold(), token.sheet))

    def _same(self, found: Token, wanted: Token) -> bool:
        if not isinstance(wanted, Area):
            return found == wanted
        cells = self._surviving(wanted)
        if len(cells) < len(wanted.addresses()):
            # The loss is reported once, whatever it has made of the references to it.
            return isinstance(found, Area) or found == BROKEN
        if not isinstance(found, Area):
            return False
        ends = (self.now_at.get(found.first), self.now_at.get(found.last))
        return ends == (cells[0], cells[-1]) and [*self._offsets(found).values()] == cells

    def _offsets(self, area: Area) -> dict[int, Cell]:
        """Our cells within a range, by their place in it."""
        places = enumerate(area.addresses())
        return {at: self.now_at[address] for at, address in places if address in self.now_at}

    def _lined_up(self, areas: Sequence[Area]) -> bool:
        return len({tuple(self._offsets(area)) for area in areas}) == 1

    def _intruders(self, cell: Cell, found: Sequence[Token]) -> Iterator[Fault]:
        """Entries in inserted rows or columns that a range now takes in."""
        user = str(self.saved.addresses[cell])
        for before, area in pairwise(found):
            for address in area.addresses() if isinstance(area, Area) else ():
                held = self.saved.sheets[address.sheet].get((address.row, address.column))
                if address not in self.now_at and _counts(held, in_arithmetic=before == "-"):
                    what = f"{described(held)} stands within a range that {user} calculates with"
                    yield fault_at("foreign-entry", cell, address, what, "an empty cell")


def _counts(held: Held | None, in_arithmetic: bool) -> bool:
    """Functions pass over text in a range, but 1 - range does not."""
    return held is not None and (in_arithmetic or not isinstance(held, str))


def _sumproducts(found: Sequence[Token]) -> Iterator[list[Area]]:
    """The ranges of each SUMPRODUCT, whose arguments never hold brackets."""
    for at, token in enumerate(found):
        if token == "SUMPRODUCT":
            yield [part for part in found[at : found.index(")", at)] if isinstance(part, Area)]
