"""The manual's examples give the output shown, its links lead somewhere, and it is complete."""

import re
import shlex
import shutil

import openpyxl
import pytest

import workbook_builder as wb
from tests.review.saved_workbooks import edited
from tests.support import ROOT, copy_case, replace_in, run
from workbook_builder.cli import _parser, main
from workbook_builder.cli.usage import COMMANDS
from workbook_builder.model.notes import note

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMAND_PAGES = [
    *("check-a-filing.md", "prepare-a-filing.md", "audit-a-workbook.md", "price-a-bill.md"),
    *("cases.md", "tie-out.md", "report.md", "solve.md", "ci.md", "bill-impacts.md"),
    *("reco.md", "pseg.md", "acos.md", "reconciliation.md"),
]


def text_of(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def examples(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.DOTALL | re.MULTILINE)
    assert found
    return "".join(found)


def shows(shown, output):
    """A page may wrap a line afresh, and put "..." for anything that it leaves out."""
    pieces = [re.escape(" ".join(piece.split())) for piece in shown.split("...")]
    pattern = ".*".join(rf"(?<!\S){piece}(?!\S)" if piece else "" for piece in pieces)
    return bool(re.fullmatch(pattern, " ".join(output.split())))


def test_shown_output_must_be_real_output():
    output = "Built it.\n  Rate  13.909\n  Tax   6.625%"
    assert shows("Built it. Rate 13.909\n...", output) and shows("... Tax 6.625%", output)
    for wrong in ("... Rate 13.9 ...", "... Tax ... Rate ...", "Built it.", "Rate ..."):
        assert not shows(wrong, output)


def make_files_of(page, folder):
    """The files that a page tells its reader to make or fetch."""
    if page == "tie-out.md":
        (folder / "printed.csv").write_text(examples(page, "csv"))
    elif page == "price-a-bill.md":
        shutil.copytree(ROOT / "examples/price-a-bill", folder, dirs_exist_ok=True)
    elif page == "audit-a-workbook.md":
        workbook = openpyxl.load_workbook(edited(folder))
        workbook["Table A"]["F6"], workbook["Table E"]["D13"] = 13.05, 13.5
        workbook.save(folder / "returned.xlsx")


@pytest.mark.parametrize("page", COMMAND_PAGES)
def test_commands(page, tmp_path, monkeypatch):
    """A `text` block straight after an `sh` block is the output of its last command."""
    monkeypatch.chdir(tmp_path)
    make_files_of(page, tmp_path)
    blocks = re.findall(r"^```sh\n(.*?)^```(?:\n\n```text\n(.*?)^```)?", text_of(page), re.S | re.M)
    assert any(shown for _, shown in blocks)
    for commands, shown in blocks:
        for line in commands.splitlines():
            program, *words = shlex.split(line, comments=True)
            if words[0] in ("build", "verify", "report") and "formulas engine" not in shown:
                words += ["--engine", "fast"]  # the quicker engine, where it makes no difference
            status, out, err = run(*words)
            fails = bool(re.search("FAILED|FAULT|discrepancy", shown))
            assert (program, status, err) == ("workbook-builder", fails, ""), line
        assert shows(shown or "...", out), f"{line}\n{out}"


def test_the_error_that_is_shown(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = copy_case("reco-2026", tmp_path, "my-case")
    replace_in(folder / "table-1-pjm-peak-share.csv", "50.87%", "50.87")
    replace_in(folder / "table-3-sales-mwh.csv", "56604", "n/a")
    (shown,) = re.findall(r"^```text\n(Error:.*?)^```", text_of("cases.md"), re.S | re.M)
    assert shows(shown, run("tie-out", "my-case").err.replace("\\", "/"))


@pytest.mark.parametrize("command", COMMANDS)
def test_the_examples_in_help_are_well_formed(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    found = re.findall(rf"^  workbook-builder ({command}\b.*)", capsys.readouterr().out, re.M)
    assert found and f"| `{command}" in text_of("commands.md")
    for example in found:
        _parser().parse_args(shlex.split(example))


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
    for command in COMMANDS:
        with pytest.raises(SystemExit):
            main([command, "--help"])
        for flag in set(re.findall(r"--[a-z]+", capsys.readouterr().out)) - {"--help"}:
            assert flag in text_of("commands.md"), flag
