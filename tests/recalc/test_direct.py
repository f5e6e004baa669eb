"""The direct way of calling `formulas` gives exactly what the library's own model gives."""

import json
import random
import subprocess
import sys
from pathlib import Path
from subprocess import DEVNULL, PIPE

import openpyxl
import pytest

from tests.package_edits import SHEET, replaced
from workbook_builder.recalc.cells import read_cells
from workbook_builder.recalc.package import read_parts, stored_results
from workbook_builder.recalc.shapes import shape_of

OUTPUT = Path(__file__).parents[2] / "output"
# In a process of its own, since the engine replaces functions of the library.
BOTH_WAYS = """
import json, pathlib, sys
from workbook_builder.recalc import formulas_direct, formulas_engine, formulas_model, package

def results(way, parts):
    try:
        found = way.recalculate(parts, lambda *_: None)
    except Exception as error:
        return repr(error)
    return {"!".join(cell): result for cell, result in found.items()}

for line in sys.stdin:
    parts = package.read_parts(pathlib.Path(line.strip()))
    both = [results(way, parts) for way in (formulas_direct, formulas_model)]
    print(json.dumps(both), flush=True)
"""
# A blank, numbers, text, truth values and errors, as constants and as the results of formulas.
VALUES = [None, 0, 1, -2.5, 1.005, 0.1 + 0.2, 0.3, 1e300, 12345678901234567, "Yes", "yes", "5"]
VALUES += [True, False, "#N/A", "=1/0", "=1=1", '="7"', "=Z99", "=SUM(0.1,0.2)", "=ISTEXT(Z99)"]
AGGREGATES = ["SUM", "MIN", "MAX", "AVERAGE", "COUNT", "AND", "OR"]
OPERATORS = ["+", "-", "*", "/", "=", "<>", "<", "<=", ">", ">="]


@pytest.fixture(scope="module")
def both_ways():
    command = [sys.executable, "-c", BOTH_WAYS]
    with subprocess.Popen(command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, text=True) as child:

        def ask(path):
            print(path, file=child.stdin, flush=True)
            return json.loads(child.stdout.readline())

        yield ask


def saved(folder, formulas):
    book = openpyxl.Workbook()
    book.active.title = "S"
    for sheet in (book.active, book.create_sheet("Bob's table")):
        for row, value in enumerate(VALUES, 1):
            sheet.cell(row, 1, value)
            sheet.cell(row, 2, row / 10)
    for row, formula in enumerate(formulas, 1):
        book["S"].cell(row, 4, formula)
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


def random_formula(draw, row):
    def sheet():
        return draw.choice(["", "", "s!", "'Bob''s table'!"])

    def area(rows):
        top, column = draw.randint(1, len(VALUES)), draw.choice("ABB")
        return f"{sheet()}{column}${top}:{column}{top + rows - 1}"

    def term(depth):
        if not depth:
            above = f"D{draw.randrange(1, row)}" if row > 1 else "2"
            cell = f"{sheet()}${draw.choice('ABB')}{draw.randint(1, len(VALUES))}"
            return draw.choice([cell, cell, cell, above, "0", "1", "0.3", '"Yes"', '"A1"'])
        a, b, c = (term(draw.randrange(depth)) for _ in range(3))
        rows = draw.randint(2, 4)
        return draw.choice(
            [
                f"{a}{draw.choice(OPERATORS[:4])}{b}",
                f"({a}{draw.choice(OPERATORS)}{b})",
                f"(-{a})",
                f"ABS({a})^0.5",
                f"IF({a}{draw.choice(OPERATORS)}{b},{b},{c})",
                f"ROUND({a},2)",
                f"{draw.choice(['ISNUMBER', 'ISTEXT'])}({a})",
                f"{draw.choice(AGGREGATES)}({a},{b})",
                f"{draw.choice(AGGREGATES)}({a},{area(rows)})",
                f"SUMPRODUCT({draw.choice(['', '1-'])}{area(rows)},{area(rows)})",
            ]
        )

    return f"={term(draw.randint(0, 3))}"


def test_random_formulas_over_every_kind_of_value(both_ways, tmp_path):
    draw = random.Random(0)
    formulas = [random_formula(draw, row) for row in range(1, 401)]
    direct, model = both_ways(saved(tmp_path, formulas))
    assert direct == model
    assert {"TRUE", "FALSE", "Yes", "#N/A", "#DIV/0!", "#VALUE!", 0} <= set(direct.values())
    assert sum(isinstance(result, float) for result in direct.values()) > 150


def test_every_function_on_every_kind_of_value(both_ways, tmp_path):
    shapes = ["{}", "{}+B1", "--{}", "{}^2", "{}=0.3", '{}="Yes"', "IF({},1)", "ROUND({},2)"]
    shapes += [f"{name}({{}})" for name in (*AGGREGATES, "ABS", "ISNUMBER", "ISTEXT", "SUMPRODUCT")]
    formulas = [f"={shape.format(f'A{n + 1}')}" for shape in shapes for n in range(len(VALUES))]
    direct, model = both_ways(saved(tmp_path, formulas))
    assert direct == model
    assert len(direct) > len(formulas)


def test_a_bundled_workbook(both_ways):
    direct, model = both_ways(OUTPUT / "rge-supply.xlsx")
    assert direct == model
    assert len(direct) == len(stored_results(OUTPUT / "rge-supply.xlsx")) > 0


def test_a_long_chain_is_calculated_and_scipy_is_imported_only_when_needed(write):
    cells = {f"A{row}": f"=A{row + 1}+1" for row in range(1, 1500)}
    program = (
        "import pathlib, sys; from workbook_builder.recalc import formulas_engine as engine\n"
        "print(engine.recalculate(pathlib.Path(sys.argv[1]), None, lambda *_: None)['S', 'A1'])\n"
        "print(*{'scipy', 'openpyxl'}.intersection(sys.modules))\n"
        "import formulas; print(formulas.get_functions()['SKEW'](1, 2, 6))"
    )
    output = subprocess.check_output([sys.executable, "-c", program, write({"S": cells})])
    result, slow_imports, with_scipy = output.decode().splitlines()
    assert (result, slow_imports) == ("1499.0", "")
    assert float(with_scipy) == pytest.approx(1.45786297)


@pytest.mark.parametrize(
    "formula",
    [
        "=D1+1",
        "=SUM(D1:D2)",
        "=Absent!A1",
        "='[other.xlsx]S'!A1",
        "=SUM((B1,B2))",
        "=SUM(B1:B3 B2:B4)",
        "=SUM(B3:B1)",
        "=B1:B3*2",
        "=ROW(B2)",
        "=Rate",
        "=ZZZ1",
        "=1+*2",
    ],
)
def test_anything_unusual_is_left_to_the_model(both_ways, write, formula):
    direct, _ = both_ways(write({"S": {"B1": 1, "B2": 2, "D1": formula}}))
    assert isinstance(direct, str)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ('t="inlineStr"><is><r><t>Y</t></r><r><t>es</t></r></is>', "Yes"),
        ('t="inlineStr"><is><t></t></is>', ""),
        ('t="str"><v>R&amp;D</v>', "R&D"),
        ('t="e"><v>#SPILL!</v>', "#UNSUPPORTED!"),
        ("><v></v>", 0),
        ("><f>2+3</f><v>777</v>", 5),
        ("><v>777</v><f>2+3</f>", 5),
    ],
)
def test_each_way_of_storing_a_cell(both_ways, write, cell, expected):
    path = write({"S": {"A1": 9, "B1": "=A1"}})
    path.write_bytes(replaced(path.read_bytes(), SHEET, "><v>9</v>", f" {cell}"))
    direct, model = both_ways(path)
    assert direct == model
    assert direct["S!B1"] == expected


def test_every_bundled_formula_has_a_shape():
    for path in OUTPUT.glob("*.xlsx"):
        for cells in read_cells(read_parts(path)).values():
            assert all(shape_of(cell.text)[0] for cell in cells.values() if cell.kind == "f")


def test_text_is_never_taken_for_a_reference():
    shape, references = shape_of('IF(\'a "B2"\'!$C$3="see B2, D4",SUM(E1:E9),0)')
    assert shape == 'IF(ASCOMPARED(A1)=ASCOMPARED("see B2, D4"),ASSNAPPED(SUM(A2:B2),B2),0)'
    assert references == [("'a \"B2\"'!", "$C$3", ""), ("", "E1", "E9")]
