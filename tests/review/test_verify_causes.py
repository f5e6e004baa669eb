"""Each fault is named once, at its cause, in a method small enough to work by hand."""

import re
from dataclasses import replace

import pytest

from benchmarks.workbook_edits import Built, through_openpyxl
from workbook_builder import functions as fn
from workbook_builder import units
from workbook_builder.cases.sources import Source, Status
from workbook_builder.review.auditing.verify import verify
from workbook_builder.review.comparison import compare, expected_values
from workbook_builder.review.diffing.changes import FAULTS, changes_between
from workbook_builder.review.opening import open_case

CLASSES = {"a": "Homes", "b": "Shops", "c": "Works"}
INPUTS = {"3/cost": 40, "3/deposit": 5}
INPUTS |= {f"1/{key}/sales": sales for key, sales in zip(CLASSES, (100, 200, 500), strict=True)}
INPUTS |= {f"2/{key}/loss": "50%" for key in CLASSES}


def declare(book, _settings):
    sales = book.table("1", "Sales").down(CLASSES).input("sales", "Sales", units.KWH, "a test")
    loss = book.table("2", "Losses").down(CLASSES).input("loss", "Loss", units.SHARE, "a test")
    t = book.table("3", "Rate").singles()
    cost = t.input("cost", "Cost", units.DOLLARS, "a test")
    billed = t.input("billed", "Billed", units.DOLLARS, "a test").follows(cost, caution=False)
    t.input("deposit", "Deposit", units.DOLLARS, "a test")
    net = t.line("net", "Net sales", fn.sumproduct(sales, 1 - loss), units.KWH)
    rate = t.line("rate", "Rate", cost / net, units.PER_KWH)
    t.line("bill", "Bill", rate * sales["a"], units.DOLLARS)
    book.checks.agree("billed", "The cost is billed", billed, cost, units.DOLLARS)
    book.summary.singles().repeat(rate)


def reference(inputs, _settings):
    net = sum(inputs[f"1/{key}/sales"] * (1 - inputs[f"2/{key}/loss"]) for key in CLASSES)
    rate = inputs["3/cost"] / net
    values = {"3/net": net, "3/rate": rate, "3/bill": rate * inputs["1/a/sales"]}
    return values | {"summary/rate": rate, "3/billed": inputs.get("3/billed", inputs["3/cost"])}


@pytest.fixture
def built(small_case):
    return Built(small_case(declare, INPUTS, reference))


@pytest.fixture
def edited(built, tmp_path):
    """The workbook with cells replaced, by key. A number in a list is a formula's stored value."""

    def write(edits):
        cells = {built.case.cell(key): held for key, held in edits.items()}
        cells |= {c: (built.formulas[c], *held) for c, held in cells.items() if type(held) is list}
        return built.write(tmp_path / "book.xlsx", cells)

    return write


def faults(report):
    assert report.ok == (not report.data["faults"])
    return [(fault["kind"], fault["key"]) for fault in report.data["faults"]]


def test_a_sound_workbook_says_what_was_compared_and_what_is_not_final(built, engine, tmp_path):
    case = replace(built.case, sources={"3/cost": Source(40.0, Status.PLACEHOLDER, "")})
    report = verify(Built(case).write(tmp_path / "book.xlsx"), engine)
    assert faults(report) == [] and report.data["reference"]["compared"] == 5
    assert "none changed since it was built" in str(report) and "NOT FINAL" in str(report)


@pytest.mark.parametrize(
    ("edits", "expected"),
    [
        ({"3/net": [800], "3/rate": [0.05]}, ["3/net"]),
        ({"3/net": [800], "3/rate": [0.06]}, ["3/net", "3/rate"]),
        ({"3/net": 800, "3/rate": [0.05]}, ["3/net"]),
        ({"3/net": 800, "3/rate": [0.06]}, ["3/net", "3/rate"]),
        ({"1/b/sales": "n/a", "3/net": [300]}, ["1/b/sales"]),
    ],
)
def test_a_stored_value_is_a_fault_unless_it_follows_from_one(edited, engine, edits, expected):
    assert [key for _, key in faults(verify(edited(edits), engine))] == expected


@pytest.mark.parametrize(
    ("key", "held", "kind"),
    [
        ("3/rate", ("=0.1", 0.1), "changed-formula"),
        ("3/deposit", "five", "not-a-number"),
    ],
)
def test_a_cell_that_holds_the_wrong_thing(edited, engine, key, held, kind):
    assert faults(verify(edited({key: held}), engine)) == [(kind, key)]


def test_an_input_that_follows_another_cell_than_its_source(edited, engine):
    (fault,) = verify(edited({"3/billed": ("=D7", 5)}), engine).data["faults"]
    assert (fault["kind"], fault["key"]) == ("formula-in-input", "3/billed")
    assert fault["expected"].endswith("To follow its source, enter =D5")


def test_a_formula_that_no_method_could_hold_fails_though_the_record_has_it_too(
    built, engine, tmp_path
):
    formula = built.formulas[built.case.cell("3/bill")]

    def bend(workbook):
        for cell in (cell for sheet in workbook for row in sheet for cell in row):
            if formula in str(cell.value):
                cell.value = cell.value.replace(formula, f"=INT({formula[1:]})")

    path = through_openpyxl(built.write(tmp_path / "book.xlsx"), bend)
    assert faults(verify(path, engine)) == [("changed-method", "3/bill")]


@pytest.mark.parametrize(
    ("fee", "stored", "keys"), [(3, 43, []), (3, 44, ["4/gross"]), (None, 43, ["4/gross"])]
)
def test_lines_that_the_method_has_dropped_are_judged_by_their_own_inputs(
    small_case, engine, tmp_path, fee, stored, keys
):
    def earlier(book, settings):
        t = book.table("4", "Fees").singles()
        fee = t.input("fee", "Fee", units.DOLLARS, "a test", optional=True)
        t.line("gross", "Gross", fee + 40, units.DOLLARS)
        declare(book, settings)

    built = Built(small_case(earlier, INPUTS | {"4/fee": fee}))
    gross = built.case.cell("4/gross")
    path = built.write(tmp_path / "book.xlsx", {gross: (built.formulas[gross], stored)})
    small_case(declare, INPUTS, reference)
    assert faults(verify(path, engine)) == [("stored-value", key) for key in keys]


def test_an_input_after_one_that_follows_is_still_read(edited, engine):
    report = verify(edited({"3/deposit": 6.25}), engine)
    assert [(one["key"], one["new"]) for one in report.data["changed_inputs"]] == [
        ("3/deposit", 6.25)
    ]
    assert re.search(r" 5 +-> +6\.25 ", str(report))


def test_formulas_that_are_intact_must_still_match_the_reference(small_case, edited, engine):
    path = edited({})
    small_case(declare, INPUTS, lambda *given: reference(*given) | {"3/bill": 10.01})
    assert faults(verify(path, engine)) == [("reference", "3/bill")]


def test_a_changed_input_is_not_blamed_for_a_value_that_was_never_right(edited, engine):
    report = verify(edited({"1/a/sales": 300, "3/bill": [7]}), engine)
    found = {fault["key"]: fault["found"] for fault in report.data["faults"]}
    assert found == {
        "3/net": "its stored value is 400, from before the input 'Table 1'!D5 was changed",
        "3/bill": "its stored value is 7",
    }


@pytest.mark.parametrize(
    ("sheets", "entry", "kinds"),
    [
        (["Table 1", "Table 2"], None, []),
        (["Table 1", "Table 2"], "a remark", ["foreign-entry"]),
        (["Table 2"], None, ["uneven-ranges"]),
    ],
)
def test_rows_inserted_within_a_sumproduct(edited, engine, sheets, entry, kinds):
    def insert(workbook):
        (net,) = (c for row in workbook["Table 3"] for c in row if "SUMPRODUCT" in str(c.value))
        for sheet in sheets:
            workbook[sheet].insert_rows(6)
            net.value, count = re.subn(rf"('{sheet}'!\$?D\$?5:\$?D\$?)7", r"\g<1>8", net.value)
            assert count == 1
        workbook["Table 2"]["D6"] = entry

    report = verify(through_openpyxl(edited({}), insert), engine)
    assert [kind for kind, _ in faults(report)] == kinds


def test_rows_that_have_changed_places_are_one_fault_for_all_their_users(edited, engine):
    def swap(workbook):
        for first, last in zip(workbook["Table 1"][5], workbook["Table 1"][7], strict=True):
            first.value, last.value = last.value, first.value

    report = verify(through_openpyxl(edited({}), swap), engine)
    assert [kind for kind, _ in faults(report)] == ["sorted-rows"]


def test_a_linked_input_is_opened_at_its_value(edited):
    assert open_case(edited({"3/deposit": ("=D5", 40)})).inputs["3/deposit"] == 40


@pytest.mark.parametrize("saved", [("=TRUE()", 1), ("=FALSE()", 0)])
def test_a_truth_value_as_libreoffice_saves_it_is_no_number(edited, engine, saved):
    report = verify(edited({"3/deposit": saved}), engine)
    assert faults(report) == [("not-a-number", "3/deposit")]
    assert report.data["changed_inputs"] == []


def test_a_deleted_row_is_not_reported_again_by_its_users(edited, engine):
    def delete(workbook):
        workbook["Table 1"].delete_rows(7)

    report = verify(through_openpyxl(edited({}), delete), engine)
    assert [kind for kind, _ in faults(report)] == ["missing"]


def faults_of_build(built, case, wrong):
    """As if an engine had given these wrong results, by key."""
    places = {cell.key: (at.sheet, at.a1) for cell, at in built.addresses.items()}
    right = {places[key]: value for key, value in case.values.items()}
    results = right | {places[key]: result for key, result in wrong.items()}
    found = compare(case, built.addresses, expected_values(case), results, right)
    return [(fault.kind, fault.key) for fault in found]


def test_a_check_that_fails_on_the_inputs_fails_the_build_and_the_audit(built, edited, engine):
    failed = [("check", "checks/billed/result")]
    assert faults_of_build(built, built.case.changed({"3/billed": 41}), {}) == failed
    assert faults(verify(through_openpyxl(edited({"3/billed": 41})), engine)) == failed


@pytest.mark.parametrize("result", ["#DIV/0!", "10", None])
def test_a_result_that_is_no_number_fails_the_build(built, result):
    assert faults_of_build(built, built.case, {"3/bill": result}) == [("error-value", "3/bill")]


def test_a_build_lists_causes_before_their_effects(built):
    causes = ["3/net", "checks/billed/result"]
    found = faults_of_build(built, built.case, dict.fromkeys([*causes, "3/rate"], 9.0))
    assert [key for _, key in found] == [*causes, "3/rate"]


def test_diff_follows_a_typed_number_through_to_the_rate(built, edited):
    changes = changes_between(built.case, open_case(edited({"3/net": 800})))
    (rate,) = changes.changed_rates
    assert (rate.a, rate.b, rate.parts[FAULTS]) == pytest.approx((0.1, 0.05, -0.05))
    assert (changes.faulty, changes.settings, changes.inputs) == (["B"], {}, [])


def test_a_choices_code_in_place_of_its_word_is_one_fault(small_case, engine, tmp_path):
    def declare(book, _settings):
        t = book.table("T", "Test").singles()
        taxed = t.input("taxed", "Taxed", units.YES_NO, "a test")
        book.summary.singles().repeat(
            t.line("result", "Result", fn.when(taxed.equals(1), 1, 0), units.YES_NO)
        )

    values = {"T/result": 1, "summary/result": 1}
    built = Built(small_case(declare, {"T/taxed": "Yes"}, lambda *_: values))
    taxed, result, summary = map(built.case.cell, ("T/taxed", *values))
    recalculated = {cell: (built.formulas[cell], 0) for cell in (result, summary)}
    path = built.write(tmp_path / "book.xlsx", {taxed: 1, **recalculated})
    assert faults(verify(path, engine)) == [("out-of-range", "T/taxed")]
