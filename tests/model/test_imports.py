"""import-linter passes over imports made for annotations, and these must form no circle either."""

import ast
from graphlib import TopologicalSorter

from tests.support import ROOT

PACKAGE = "workbook_builder.model"


def imported_by(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_the_model_has_no_import_circle():
    files = (ROOT / "workbook_builder" / "model").glob("*.py")
    graph = {f"{PACKAGE}.{file.stem}": set(imported_by(file)) for file in files}
    order = list(TopologicalSorter(graph).static_order())  # raises CycleError, naming the circle
    assert order.index(f"{PACKAGE}.terms") < order.index(f"{PACKAGE}.book")
