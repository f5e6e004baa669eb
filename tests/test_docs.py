"""The documentation's examples run, its links lead somewhere, and it covers the whole interface."""

import re
import shlex

import pytest

import workbook_builder as wb
from tests.support import ROOT, run
from workbook_builder.cli import main
from workbook_builder.model.notes import note

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def examples(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.DOTALL | re.MULTILINE)
    assert found
    return "".join(found)


@pytest.mark.parametrize("page", ["reviewing.md", "report.md", "next-year.md", "ci.md", "solve.md"])
def test_commands(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in examples(page, "sh").splitlines():
        program, *words = shlex.split(line, comments=True)
        status, out, err = run(*words)
        assert (program, status, err) == ("workbook-builder", 0, ""), line
        assert out


@pytest.mark.parametrize("page", ["python.md", "new-method.md"])
def test_python(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(compile(examples(page, "python"), page, "exec"), {"__name__": "__main__"})
    assert list((tmp_path / "built").glob("*.xlsx"))
    if page == "new-method.md":
        line_3 = wb.load_case("storm-2027").results().loc["2/3/res"]
        assert f"`{line_3.formula}`" in text_of(page) and f"`{line_3.note}`" in text_of(page)


def test_declarations():
    names = {}
    exec(compile(examples("declarations.md", "python"), "declarations.md", "exec"), names)
    book = names["book"]
    book.finish()
    assert book.unit_mismatches == []
    assert f"`{note(book.cells['2/sep/balance'])}`" in text_of("declarations.md")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_every_public_name_is_documented():
    for name in wb.__all__:
        assert getattr(wb, name) and re.search(rf"`{name}\b", text_of("python.md")), name
    for name in wb.functions.__all__:
        assert f"`{name}" in text_of("declarations.md"), name


def test_every_flag_is_documented(capsys):
    for command in re.findall(r"^\| `([a-z-]+)[ `]", text_of("commands.md"), re.MULTILINE):
        with pytest.raises(SystemExit):
            main([command, "--help"])
        for flag in set(re.findall(r"--[a-z]+", capsys.readouterr().out)) - {"--help"}:
            assert flag in text_of("commands.md"), flag
