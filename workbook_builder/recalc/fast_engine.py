"""The fast engine: formualizer."""

from pathlib import Path

import formualizer

from workbook_builder.recalc.cells import place_of
from workbook_builder.recalc.excel_habits import DIGITS, SNAP, as_compared, as_snapped, with_habits
from workbook_builder.recalc.package import stored_results, write_isolated_copy
from workbook_builder.recalc.results import Progress, Result, Results, as_result

_ERRORS_SPELT_OTHERWISE = {"Div": "#DIV/0!", "Na": "#N/A", "Name": "#NAME?"}
_SIZE_LIMITS = ("max_input_bytes", "max_expanded_bytes", "max_part_bytes")


def recalculate(path: Path, scratch: Path, _progress: Progress) -> Results:
    copy = scratch / "isolated.xlsx"
    write_isolated_copy(path, copy, with_habits)
    cells = stored_results(copy)
    # The file has passed our own limits, and formualizer's are lower than a large study needs.
    limits = dict.fromkeys(_SIZE_LIMITS, copy.stat().st_size)
    book = formualizer.load_workbook_bytes(copy.read_bytes(), load_limits=limits)
    # A number shown as a date is still a number.
    book.set_temporal_egress("serial")
    book.register_function(DIGITS, as_compared, min_args=1, max_args=1)
    book.register_function(SNAP, as_snapped, min_args=2, max_args=2)
    book.evaluate_all()
    return {(sheet, cell): _result(book.get_value(sheet, *place_of(cell))) for sheet, cell in cells}


def _result(value: object) -> Result:
    if isinstance(value, dict) and value.get("type") == "Error":
        return _ERRORS_SPELT_OTHERWISE.get(value["kind"], f"#{value['kind'].upper()}!")
    return as_result(value)
