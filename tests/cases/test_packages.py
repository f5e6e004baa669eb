"""Other people's methods and cases, from packages that are installed as pip leaves them."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
from importlib import invalidate_caches

import pytest

import workbook_builder as wb
from tests.support import BUNDLED, ROOT, build, replace_in, run

CODE = """
import workbook_builder as wb
from workbook_builder import functions as fn, units

def declare(book, settings):
    t = book.table("1", "Charge").singles()
    cost = t.input("cost", "Cost", units.DOLLARS, "made up")
    cap = t.input("cap", "Cap", units.DOLLARS, "made up")
    charge = t.line("charge", "Charge", fn.smallest(cost, cap), units.DOLLARS)
    book.summary.singles().line("charge", "Charge", charge, units.DOLLARS)

def reference(inputs, settings):
    charge = min(inputs["1/cost"], inputs["1/cap"])
    return {"1/charge": charge, "summary/charge": charge}

METHOD = wb.Method("NAME", declare, reference)
"""
NOISY = CODE.replace("    charge = min(", "    print('checking')\n    charge = min(")


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Each call gives the new package's folder."""
    site, modules = tmp_path / "site", []
    site.mkdir()
    monkeypatch.syspath_prepend(site)
    monkeypatch.chdir(tmp_path)

    def installed(package="acme-rates", method="capped", case="acme-2027", code=CODE, entry=None):
        module = package.replace("-", "_")
        modules.append(module)
        folder, about = site / module / "cases" / case, site / f"{module}-1.0.dist-info"
        folder.mkdir(parents=True)
        about.mkdir()
        (about / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
        (about / "entry_points.txt").write_text(
            f"[workbook_builder.methods]\n{entry or f'{method} = {module}:METHOD'}\n"
        )
        (site / module / "__init__.py").write_text(code.replace("NAME", method))
        (folder / "case.toml").write_text(
            f'format = 1\nmethod = "{method}"\n\n[filing]\nutility = "Acme"\ntitle = "Charge"\n'
        )
        (folder / "other-inputs.csv").write_text("key,value\n1/cost,90\n1/cap,100\n")
        os.utime(site, (len(modules), len(modules)))  # Python caches a folder by its time
        invalidate_caches()
        return site / module

    yield installed
    for name in [name for name in sys.modules if name.partition(".")[0] in modules]:
        del sys.modules[name]


def listed():
    status, out, err = run("list", "--json")
    assert (status, err) == (0, "")
    data = json.loads(out)
    return {case["case"]: case["package"] for case in data["cases"]}, data["warnings"]


def refusal(*words):
    status, _, err = run(*words)
    assert status == 2 and "Traceback" not in err
    return err


def test_list_shows_a_package_s_cases_without_running_it(install):
    install()
    assert listed() == (dict.fromkeys(BUNDLED) | {"acme-2027": "acme-rates"}, [])
    assert "Acme: Charge [package acme-rates]" in run("list").out
    assert "acme_rates" not in sys.modules


def test_every_command_takes_its_case_by_name(install):
    install()
    assert build("acme-2027", "out").status == 0
    for words in (
        "verify out/acme-2027.xlsx --engine fast",
        "import out/acme-2027.xlsx imported",
        "new mine --from acme-2027",
        "explain acme-2027 summary/charge",
        "diff acme-2027 out/acme-2027.xlsx --check",
        "sweep acme-2027 --vary 1/cost=80:120:3",
    ):
        assert run(*words.split())[::2] == (0, ""), words
    assert wb.load_case("acme-2027").with_inputs({"1/cost": 120})["summary/charge"] == 100
    assert "Did you mean 'acme-2027'" in refusal("build", "acme2027")


def test_what_a_method_prints_does_not_spoil_the_json(install):
    install(code=NOISY)
    status, out, err = build("acme-2027", "out", "--json")
    assert (status, json.loads(out)["ok"], err) == (0, True, "checking\n")


def test_cases_built_side_by_side_find_the_package(install, tmp_path):
    install(case="first", code=NOISY)
    install("other", "second", "second")
    command = [sys.executable, "-m", "workbook_builder", "build", "first", "second"]
    path = os.pathsep.join(map(str, (ROOT, tmp_path / "site")))
    result = subprocess.run(
        [*command, "--engine", "fast"],
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        text=True,
    )
    assert "All 2 cases verified." in result.stdout, result.stderr
    assert "checking" not in result.stdout


def test_a_workbook_or_folder_names_the_package_that_it_needs(install, tmp_path):
    install()
    build("acme-2027", "out")
    run("new", "mine", "--from", "acme-2027")
    assert tomllib.loads((tmp_path / "mine/case.toml").read_text())["package"] == "acme-rates"
    shutil.rmtree(tmp_path / "site/acme_rates-1.0.dist-info")
    install("rival", case="rival")  # it has a method of the same name, which must not be used
    for words in (
        "verify out/acme-2027.xlsx",
        "import out/acme-2027.xlsx x",
        "explain mine 1/cost",
    ):
        assert "from the package acme-rates, which is not installed" in refusal(*words.split())


def test_a_file_can_name_nothing_but_a_package(install):
    folder = install() / "cases/acme-2027"
    replace_in(folder / "case.toml", "[filing]", 'package = "acme --pre"\n[filing]')
    assert "case.toml, package: a package's name is made of" in refusal("explain", folder, "1/cap")


def test_an_entry_point_may_have_any_name_and_lie_deep_in_its_package(install):
    package = install(code="", entry="whatever = acme_rates.rates.capped:METHOD")
    (package / "rates").mkdir()
    (package / "rates/capped.py").write_text(CODE.replace("NAME", "capped"))
    install("broken", "other", "other", code="raise RuntimeError")
    assert wb.load_case("acme-2027")["1/charge"] == 90


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("import no_such_module", "cannot be loaded at __init__.py, line 1 (ModuleNotFoundError"),
        ("def (", "cannot be loaded (SyntaxError"),
        ("raise SystemExit(0)", "cannot be loaded"),
        ("METHOD = 1", "is not a Method"),
        (CODE.replace("NAME", "another"), "gives a method named 'another'"),
        (CODE.replace('input("cap"', 'input("cost"'), "line 8 (DeclarationError: Duplicate"),
        (CODE.replace('["1/cap"]', '["1/cup"]'), "line 13 (KeyError: '1/cup')"),
    ],
    ids=["import", "syntax", "exit", "type", "name", "declaration", "reference"],
)
def test_a_broken_package_stops_only_its_own_cases(install, code, message):
    install("broken", "broken", "broken", code)
    install()
    status, _, err = build("broken", "out")
    assert status == 2 and err.startswith("Error: The package broken: ") and message in err
    assert {"broken", "acme-2027"} < set(listed()[0])
    assert wb.load_case("acme-2027")["1/charge"] == 90


def test_what_a_package_prints_on_import_does_not_spoil_json(install):
    install(code=CODE + "print('hello')")
    assert json.loads(run("explain", "acme-2027", "1/charge", "--json").out)["ok"]


def test_damaged_files_hide_nothing_else(install, tmp_path):
    install()
    (install("torn", "torn", "torn") / "cases/torn/case.toml").write_text("[filing")
    install("garbled", "garbled", "garbled", entry="no equals sign")
    shutil.rmtree(install("gone", "gone", "gone"))
    cases, (warning,) = listed()
    assert list(cases) == [*BUNDLED, "acme-2027"]
    assert "this case of the package torn cannot be read" in warning


def test_two_methods_of_one_name(install):
    folder = install() / "cases/acme-2027"
    install("rival", case="rival", code=CODE.replace("fn.smallest", "fn.largest"))
    assert "'capped' of acme-rates and rival" in listed()[1][0]
    assert "acme-rates and rival each have a method" in refusal("explain", folder, "1/charge")
    replace_in(folder / "case.toml", "[filing]", 'package = "Rival"\n[filing]')
    assert wb.load_case(folder)["1/charge"] == 100


def test_two_cases_of_one_name(install):
    folder = install() / "cases/acme-2027"
    install("rival", "other")
    cases, (warning,) = listed()
    assert list(cases) == BUNDLED and str(folder) in warning
    assert warning in refusal("explain", "acme-2027", "1/charge")
    assert wb.load_case(folder)["1/charge"] == 90


def test_a_package_cannot_take_a_bundled_name(install):
    folder = install(method="rge-supply", case="rge-supply") / "cases/rge-supply"
    cases, warnings = listed()
    assert cases == dict.fromkeys(BUNDLED) and len(warnings) == 2
    assert "summary/charge" not in wb.load_case("rge-supply").results().index
    assert "acme_rates" not in sys.modules
    replace_in(folder / "case.toml", "[filing]", 'package = "acme-rates"\n[filing]')
    assert "is the name of a built-in method" in refusal("explain", folder, "1/charge")


def test_a_method_that_agrees_with_its_reference(install):
    install()
    wb.assert_matches_reference("acme-2027")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            'min(inputs["1/cost"], inputs["1/cap"])',
            'inputs["1/cost"]',
            r"seed=\d+\): 1/charge .*1/cap=",
        ),
        (', "summary/charge": charge', "", "omits 1 Summary cell"),
        ('"1/charge": charge, ', "", "1/charge .* is 90, and the reference gives nothing"),
        (
            "    book.summary",
            '    book.checks.agree("c", "C", charge, cost, units.DOLLARS)\n    book.summary',
            "random inputs .*checks/c/result .* fails",
        ),
        (
            "    book.summary",
            '    book.checks.require("c", "C", (cap - cost).equals(10), "")\n    book.summary',
            "no random inputs met",
        ),
    ],
    ids=["a branch that the case does not take", "summary", "omitted", "check", "never varied"],
)
def test_a_method_that_does_not(install, old, new, message):
    assert old in CODE
    install(code=CODE.replace(old, new))
    with pytest.raises(AssertionError, match=message):
        wb.assert_matches_reference("acme-2027")
