import json

import pytest

from benchmarks import workbook_edits as office
from tests.review.saved_workbooks import address, edited, formula, resave, value
from tests.support import BUNDLED, bundled, run
from workbook_builder.common.errors import InputError
from workbook_builder.model.book import upstream
from workbook_builder.review.explaining.explain import explain

BID, PRICE, RATE = "A/2a/2024", "A/3/2024", "E/summer.all.ex_sut/sc1"


def nodes(tree):
    yield tree
    for child in tree["children"]:
        yield from nodes(child)


def levels(tree):
    return max((1 + levels(child) for child in tree["children"]), default=0)


def reco(target, **options):
    return explain(bundled("reco-2026"), target, **options)


@pytest.mark.parametrize("name", BUNDLED)
def test_the_whole_tree_reaches_every_input_once_and_fits_the_screen(name):
    case = bundled(name)
    result = max(case.book.results[:5], key=lambda cell: len(upstream(cell)))
    report = explain(case, result.key, depth=1000)
    found = list(nodes(report.data["tree"]))
    opened = [node["key"] for node in found if node["children"]]
    assert {node["key"] for node in found} == {cell.key for cell in (result, *upstream(result))}
    assert len(opened) == len(set(opened))
    assert all(node["value"] == case.values.get(node["key"]) for node in found)
    assert max(map(len, str(report).splitlines())) <= 120


def test_a_line_has_label_value_unit_cell_note_and_source():
    text = str(reco(PRICE))
    assert "Table A line 2(a): " in text
    assert f"2024 Auction = 8.555 ¢/kWh  [{address(BID)}]" in text
    assert "= 2(a) + 2(b)" in text
    assert "Input: " in text and "As printed" in text


def test_three_levels_unless_asked():
    assert [levels(reco(RATE, **o).data["tree"]) for o in ({}, {"depth": 1})] == [3, 1]
    assert reco(RATE, depth=0).data["tree"]["beyond"] == 2


def test_months_are_folded_in_the_text_only():
    report = reco("3/total/sc1", depth=1)
    assert len(report.data["tree"]["children"]) == 12
    assert str(report).count("+- ") == 1
    assert "January ... December (12 cells)" in str(report)


def test_dependents_go_the_other_way():
    tree = reco(BID, depth=1, dependents=True).data["tree"]
    users = [c.key for c in bundled("reco-2026").book.order if BID in [p.key for p in c.precedents]]
    assert PRICE in users
    assert {child["key"] for child in tree["children"]} == set(users)


@pytest.mark.parametrize("target", ["'Table E'!D6", "Table E!D6", "=table e!$d$6", RATE.upper()])
def test_a_cell_may_be_named_in_several_ways(target):
    assert reco(target).data["tree"]["key"] == RATE


@pytest.mark.parametrize(
    ("target", "hint"),
    [
        ("E/sumer.all.ex_sut/sc1", RATE),
        ("Tabel E!D5", "Did you mean 'Table E'"),
        ("Table E!B6", "figures are in D6"),
        ("Table E!D1", "begins at D6"),
        ("D5", "not a sheet and one cell"),
        ("Table E!D5:D6", "not a sheet and one cell"),
    ],
)
def test_a_mistyped_target_gets_a_hint(target, hint):
    with pytest.raises(InputError, match=hint):
        reco(target)


def test_a_workbook_is_explained_with_the_inputs_now_in_it(tmp_path):
    result = run("explain", edited(tmp_path, {BID: 9.555}, resave), PRICE, "--json")
    tree = json.loads(result.out)["tree"]
    assert result.status == 0
    assert tree["value"] == pytest.approx(value(PRICE) + 1)
    assert "it was built with 8.555" in tree["children"][0]["provenance"]


@pytest.mark.parametrize("held", [value(PRICE), (formula(PRICE), 1.0)])
def test_an_unsound_cell_is_marked_even_beyond_the_depth(tmp_path, held):
    path = edited(tmp_path, {PRICE: held})
    assert "FAULT: it" in str(explain(path, PRICE))
    above = explain(path, RATE, depth=1)
    assert not above.ok
    assert above.data["tree"]["affected_by"] == str(address(PRICE))
    assert f"depends on the fault at {address(PRICE)}" in str(above)
    assert explain(path, BID).ok


def test_a_bad_input_is_not_folded_away_or_given_a_value(tmp_path):
    report = explain(edited(tmp_path, {"3/jun/sc1": "n/a"}), "3/total/sc1")
    assert "June = unknown" in str(report) and "(11 cells)" in str(report)
    assert [n["value"] for n in nodes(report.data["tree"]) if n["fault"]] == [None]


@pytest.mark.libreoffice
def test_addresses_are_those_of_the_file_as_it_is_now(tmp_path):
    path = edited(tmp_path)
    steps = [office.insert("Table E", "Rows", 1), office.rename("Table E", "Pat's rates")]
    office.through_libreoffice({path: steps}, tmp_path)
    moved = str(address(RATE)._replace(sheet="Pat's rates", row=address(RATE).row + 1))
    tree = explain(path, moved).data["tree"]
    assert (tree["key"], tree["cell"]) == (RATE, moved)
