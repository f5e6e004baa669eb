"""The formulas engine: the `formulas` library's parser and functions, called in one of two ways."""

from contextlib import suppress
from pathlib import Path

from workbook_builder.recalc import formulas_direct
from workbook_builder.recalc.formulas_fixes import fix_functions
from workbook_builder.recalc.package import read_parts
from workbook_builder.recalc.results import Progress, Results

fix_functions()


def recalculate(path: Path, _scratch: Path, progress: Progress) -> Results:
    parts = read_parts(path)
    # Whatever stops the direct way, the library's own model gives the answer or the reason.
    with suppress(Exception):
        return formulas_direct.recalculate(parts, progress)
    from workbook_builder.recalc import formulas_model

    return formulas_model.recalculate(parts, progress)
