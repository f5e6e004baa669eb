"""The built-in methods have no privileges: what they use, anyone's package can use and look up."""

import ast
import inspect
import re
from importlib import import_module

import workbook_builder as wb
from tests.support import ROOT

METHODS = ROOT / "workbook_builder" / "methods"
PAGES = ("declarations.md", "units.md", "python.md", "new-method.md")
LANGUAGE = (wb.Book, wb.Table, wb.Block, wb.Line, wb.Lines, wb.Term, wb.Checks, wb.Axis, wb.Unit)
CLASSES = {c for kind in LANGUAGE for c in kind.__mro__ if c.__module__.startswith(wb.__name__)}


def documented():
    """Every word that those pages set as code."""
    text = "\n".join((ROOT / "docs" / page).read_text(encoding="utf-8") for page in PAGES)
    return set(re.findall(r"\w+", " ".join(re.findall(r"```.*?```|`[^`]+`", text, re.DOTALL))))


def nodes(kind):
    for file in sorted(METHODS.rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, kind):
                yield file.relative_to(METHODS).as_posix(), node


def is_public(module, name):
    if module is wb.functions:
        return name in module.__all__
    if module is wb.units:
        return True
    return name in wb.__all__ and getattr(wb, name) is getattr(module, name)


def test_every_name_that_they_import_is_public_and_documented():
    words = documented()
    unlisted = {
        f"{file}: {alias.name}"
        for file, node in nodes(ast.ImportFrom)
        if re.match(r"workbook_builder(?!\.methods)\b", node.module or "")
        for alias in node.names
        if not (is_public(import_module(node.module), alias.name) and alias.name in words)
    }
    assert unlisted == set()


def members_of(kind):
    assigned = re.findall(r"self\.(\w+)(?::[^=\n]+)? = ", inspect.getsource(kind))
    return {*vars(kind), *inspect.get_annotations(kind), *assigned}


def own_members(definition):
    """What a class of the methods' own defines, where the language may have the same word."""
    for node in definition.body:
        if isinstance(node, ast.FunctionDef):
            yield node.name
        elif isinstance(node, ast.AnnAssign):
            yield node.target.id


def test_every_member_of_the_language_that_they_use_is_documented():
    members = set().union(*map(members_of, CLASSES), filter(str.isupper, vars(wb.units)))
    used = {node.attr for _, node in nodes(ast.Attribute)} & members - set(dir(str))
    assert "totalled" in used
    used -= {name for _, node in nodes(ast.ClassDef) for name in own_members(node)}
    assert used - documented() == set()


def test_every_option_of_the_language_that_they_give_is_documented():
    calls = [call for kind in CLASSES for call in vars(kind).values() if inspect.isfunction(call)]
    options = {option for call in calls for option in inspect.signature(call).parameters}
    given = {node.arg for _, node in nodes(ast.keyword)} & options
    assert "cite" in given
    assert given - documented() == set()


def test_the_example_imports_nothing_private():
    files = list((ROOT / "examples").rglob("*.py"))
    assert files
    for file in files:
        assert not re.search(r"(from|import) workbook_builder\.", file.read_text(encoding="utf-8"))
