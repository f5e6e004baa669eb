"""Compares a workbook's results with the independent reference, cell by cell."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from workbook_builder.cases.case import LoadedCase
from workbook_builder.model.book import Book
from workbook_builder.model.checks import CLEAR, PASSED
from workbook_builder.model.evaluation import Number, highest, result_of, value_of
from workbook_builder.model.nodes import Binary, Call, Cell, Node
from workbook_builder.recalc import Result
from workbook_builder.xlsx.placement import Address

_RELATIVE = 1e-9
_ABSOLUTE = 1e-11
# A small difference of large numbers keeps their rounding error, a few parts in 1e16 each.
_CANCELLATION = 1e-13


@dataclass(frozen=True)
class Fault:
    """A cell that is not as it should be. `kind` is a short, fixed name for programs."""

    kind: str
    key: str
    cell: str
    label: str
    found: str
    expected: str

    def __str__(self) -> str:
        return f"{self.cell} ({self.label}; key {self.key}): {self.found}; expected {self.expected}"


def fault_at(kind: str, cell: Cell, address: Address, found: str, expected: str) -> Fault:
    return Fault(kind, cell.key, str(address), cell.label, found, expected)


def expected_values(case: LoadedCase) -> dict[str, float]:
    """What the reference gives each formula. It need not give a cell that only repeats another,
    nor a check: those follow from its other values."""
    book, reference = case.book, case.reference_values()
    expected = dict(case.inputs)
    for cell in case.formulas:
        assert cell.node is not None
        if cell.key in reference:
            expected[cell.key] = float(reference[cell.key])
        elif cell.origin is not cell or is_check(book, cell):
            expected[cell.key] = float(value_of(cell.node, expected))
        else:
            expected[cell.key] = math.nan
    return _without_noise(case, expected)


def _without_noise(case: LoadedCase, plain: Mapping[str, float]) -> dict[str, float]:
    """Excel gives 0 where a last subtraction leaves only binary noise, and pandas does not.

    That 0 is carried on through each formula that agrees with the reference's own figures.
    """
    expected = dict(plain)
    moved: set[Cell] = set()
    for cell in case.formulas:
        assert cell.node is not None
        if case.values[cell.key] == 0 != plain[cell.key] and agrees(cell, 0.0, plain):
            expected[cell.key] = 0.0
        elif not moved or moved.isdisjoint(cell.precedents):
            continue
        elif agrees(cell, float(value_of(cell.node, plain)), plain):
            expected[cell.key] = float(result_of(cell.node, expected))
        if expected[cell.key] != plain[cell.key]:
            moved.add(cell)
    return expected


def is_check(book: Book, cell: Cell) -> bool:
    return cell.table is book.checks.table or (
        cell.table is book.about and cell.unit in (PASSED, CLEAR)
    )


def agrees(
    cell: Cell, found: Result, expected: Mapping[str, float], node: Node | None = None
) -> bool:
    """`node` is the formula that gave the result, where that is not the cell's own."""
    if not isinstance(found, int | float):
        return False
    if math.isclose(found, expected[cell.key], rel_tol=_RELATIVE, abs_tol=_ABSOLUTE):
        return True
    node = node or cell.node
    assert node is not None
    return bool(abs(found - expected[cell.key]) <= margin(node, expected[cell.key], expected))


def margin(node: Node, wanted: Number, values: Mapping[str, Number]) -> Number:
    """How far binary arithmetic alone can take a formula's result from the wanted one."""
    cancelled = _CANCELLATION * _size_of_terms(node, values)
    return highest(_RELATIVE * abs(wanted), _ABSOLUTE, cancelled)


def _size_of_terms(node: Node, values: Mapping[str, Number]) -> Number:
    match node:
        case Cell(node=inner) if inner is not None and node.origin is not node:
            return _size_of_terms(inner, values)
        case Cell(node=Binary("+" | "-", left, right)) | Binary("+" | "-", left, right):
            return sum(abs(value_of(term, values)) for term in (left, right))
        case Call("SUM", arguments):
            return sum(abs(value_of(term, values)) for term in arguments)
    return 0.0


def compare(
    case: LoadedCase,
    addresses: Mapping[Cell, Address],
    expected: Mapping[str, float],
    recalculated: Mapping[tuple[str, str], Result],
    stored: Mapping[tuple[str, str], Result],
) -> list[Fault]:
    """Causes come first: a cell that differs although everything that it uses agrees."""
    causes, effects = [], []
    differing: set[Cell] = set()
    for cell in case.formulas:
        address = addresses[cell]
        place = (address.sheet, address.a1)
        found = _fault_in(cell, address, expected, recalculated.get(place), stored.get(place))
        if found and differing.intersection(cell.precedents):
            effects.append(found)
        elif found:
            causes.append(found)
        if found and found.kind != "stored-value":
            differing.add(cell)
    return causes + effects + _failed_checks(case, addresses, expected)


def _fault_in(
    cell: Cell, address: Address, expected: Mapping[str, float], result: Result, stored: Result
) -> Fault | None:
    wanted = expected[cell.key]
    if math.isnan(wanted) or not agrees(cell, result, expected):
        return unlike_reference(cell, address, result, wanted)
    if not agrees(cell, stored, expected):
        found = f"its stored value is {shown(stored)}"
        return fault_at("stored-value", cell, address, found, shown(wanted))
    return None


def unlike_reference(cell: Cell, address: Address, result: Result, wanted: float) -> Fault:
    if not math.isfinite(wanted):
        return fault_at("no-reference", cell, address, "the reference gives no value", "a number")
    kind = "reference" if isinstance(result, int | float) else "error-value"
    found = f"it recalculates to {shown(result)}"
    return fault_at(kind, cell, address, found, f"the reference's {shown(wanted)}")


def checks_of(book: Book) -> list[Cell]:
    """The cells that must read as passed. Cautions are not among them."""
    return [*book.checks.comparisons, *(rule.cell for rule in book.checks.requirements)]


def _failed_checks(
    case: LoadedCase, addresses: Mapping[Cell, Address], values: Mapping[str, float]
) -> list[Fault]:
    return [
        fault_at("check", cell, addresses[cell], "the check fails", "OK")
        for cell in checks_of(case.book)
        if values[cell.key] == 0
    ]


def shown(result: Result) -> str:
    if result is None:
        return "nothing"
    return result if isinstance(result, str) else f"{result:.12g}"
