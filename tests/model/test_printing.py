"""Declarations that look like the filing: numbers, subheadings, workings, footnotes and names."""

import pytest

import workbook_builder as wb
from workbook_builder.cases.shapes import table_shapes
from workbook_builder.model.book import Book
from workbook_builder.model.notes import note
from workbook_builder.model.rows import headings, rows
from workbook_builder.model.tables import ONE
from workbook_builder.model.units import MWH
from workbook_builder.xlsx.formula import formula
from workbook_builder.xlsx.placement import Layout

CLASSES = {"a": "Homes", "b": "Shops"}


@pytest.fixture
def book():
    return Book()


@pytest.mark.parametrize("way", ["across", "down"])
def test_a_table_is_repeated_without_its_workings(way):
    book = wb.Book()
    source, target = book.table("1", "First"), book.table("2", "Second")
    t = getattr(source, way)({"a": "A", "b": "B"})
    cost = t.input("cost", "Cost", wb.units.DOLLARS, "a test").totalled()
    step = t.workings.line("step", "Step", cost * 2, wb.units.DOLLARS)
    copy_of = target.repeat(source, {"Cost": "Cost again"})
    assert [line.label for block in target.blocks for line in block.lines] == ["Cost again"]
    copy = copy_of(cost["b"]).cell
    assert (copy.table, copy.node, len(target.cells)) == (target, cost["b"].cell, 3)
    with pytest.raises(wb.DeclarationError, match="not a printed line of Table 1"):
        copy_of(step)


def test_a_printed_number_is_independent_of_the_key(book):
    t = book.table("A", "Price", cite="({})").across(CLASSES)
    bid = t.input("1a", "Bid", MWH, "auction", number="1A")
    adder = t.input("2a", "Adder", MWH, "auction")
    plain = t.input("3", "Plain", MWH, "auction", number="")
    price = t.line("price", "Price", bid + adder + plain, MWH, number="4")
    assert [row.number for row in rows(t)] == ["1A", "2(a)", "", "4"]
    assert note(price.cells["a"]) == "= (1A) + 2(a) + Plain"
    assert bid.cells["a"].key == "A/1a/a"


def test_subheadings_take_rows_and_tell_labels_apart(book):
    t = book.table("6", "Costs").across(CLASSES, file="costs")
    t.subheading("Summer")
    summer = t.input("s", "On pk", MWH, "meters")
    t.subheading("Winter")
    winter = t.input("w", "On pk", MWH, "meters")
    twice = t.line("t", "Twice", winter + winter, MWH)
    t.subheading("")
    year = t.line("y", "Annual", summer + winter, MWH)
    book.finish()
    placed = Layout(book).sheets[2].blocks[0]
    assert placed.subheadings() == [(4, "Summer"), (6, "Winter")]
    assert [at for at, _ in placed.numbered_rows()] == [5, 7, 8, 9] and placed.end == 10
    assert note(twice.cells["a"]) == "= On pk + On pk"
    assert note(year.cells["a"]) == "= Summer, On pk + Winter, On pk"
    assert winter.cells["b"].label == "Table 6: Winter, On pk, Shops"
    assert list(table_shapes(book)[0].rows.labels.values()) == ["Summer, On pk", "Winter, On pk"]


def test_a_short_name_stands_for_a_long_or_repeated_label(book):
    t = book.table("6", "Costs").across(CLASSES)
    usage = t.input("u", "Applicable Customer Usage", MWH, "meters", short="Usage")
    summer = t.input("s", "On pk", MWH, "meters", short="Summer on pk", indent=True)
    t.input("w", "On pk", MWH, "meters", short="Winter on pk", indent=True)
    assert note(t.line("y", "Cost", usage * summer, MWH).cells["a"]) == "= Usage * Summer on pk"
    assert usage.cells["a"].caption == "Applicable Customer Usage, Homes"
    assert summer.cells["a"].caption == "Summer on pk, Homes"
    assert [row.indent for row in rows(t)] == [0, 1, 1, 0]


def test_namesakes_in_two_blocks_are_told_apart_by_their_titles(book):
    table = book.table("D", "Payments")
    east = table.across(CLASSES, "Eastern").input("e", "Summer", MWH, "meters")
    west = table.across(CLASSES, "Western").input("w", "Summer", MWH, "meters")
    both = table.across(CLASSES).line("b", "Both", east + west, MWH)
    assert note(both.cells["a"]) == "= Eastern, Summer + Western, Summer"
    assert west.cells["a"].label == "Table D: Western, Summer, Homes"


@pytest.mark.parametrize("direction", ["across", "down"])
def test_workings_come_after_everything_printed(book, direction):
    table = book.table("3", "Usage")
    t = getattr(table, direction)(CLASSES)
    sales = t.input("sales", "Sales", MWH, "meters")
    step = t.workings.line("step", "Step", sales + sales, MWH).totalled()
    result = t.line("result", "Result", step + sales, MWH)
    last = table.singles().line("last", "Last", step.total, MWH)
    book.finish()
    at = Layout(book).addresses
    assert [block.title for block in table.blocks] == ["", "", "Workings"]
    assert at[step.cells["a"]].row > at[last.cell].row and "total" not in t.members
    assert formula(result.cells["b"], at) == f"={at[step.cells['b']].a1}+{at[sales.cells['b']].a1}"


def test_a_block_that_runs_down_groups_its_columns_and_its_rows(book):
    t = book.table("18", "Prices").down({"e": "Summer", "w": "Summer"})
    t.subheading("Eastern", rows=["e"])
    t.subheading("Western", rows=["w"])
    t.number_rows({"w": "7"})
    t.subheading("PJM")
    price = t.input("on", "On-Peak", MWH, "broker", number="a")
    assert headings(t) == ["(a) PJM: On-Peak"]
    assert [(row.number, row.subheading) for row in rows(t)] == [("", "Eastern"), ("7", "Western")]
    assert price.cells["w"].caption == "PJM, On-Peak, Western, Summer"


def test_footnotes_mark_their_lines_and_the_filing_heads_its_table(book):
    table = book.table("3", "Class Usage", printed_as="Table #3")
    t = table.across(CLASSES)
    sales = t.input("sales", "Sales", MWH, "meters")
    table.footnote("Forecast.")
    table.footnote("Net of losses.", sales)
    assert rows(t)[0].label == "Sales **" and sales.cells["a"].caption == "Sales, Homes"
    assert (table.name, table.full_title) == ("Table 3", "Table #3  Class Usage")


def test_an_input_s_row_may_be_labelled_as_printed_unless_that_is_ambiguous(book):
    t = book.table("6", "Sales", cite="({})").across(CLASSES, file="sales")
    t.subheading("SUMMER:")
    t.input("1", "On pk", MWH, "meters")
    t.input("2", "Cooling", MWH, "meters")
    t.subheading("WINTER:")
    t.input("3", "On pk", MWH, "meters")
    book.finish()
    (shape,) = table_shapes(book)
    assert shape.rows.labels["3"] == "WINTER, On pk"
    labels = ("Cooling", "2 Cooling", "3 On pk", "On pk")
    assert [shape.rows.find(label) for label in labels] == ["2", "2", "3", None]


def test_a_sum_of_the_same_line_of_other_tables_names_only_their_places(book):
    east, west = (
        book.table(key, "Sales", cite="line {}").across(CLASSES).input("1", "Sales", MWH, "meters")
        for key in "EW"
    )
    t = book.table("T", "Both", cite="line {}").across(CLASSES)
    same, other = t.line("1", "Sales", east + west, MWH), t.line("2", "Load", east + west, MWH)
    assert note(same.cells["a"]) == "= Table E line 1 + Table W line 1"
    assert note(other.cells["a"]) == "= Sales (Table E line 1) + Sales (Table W line 1)"


@pytest.mark.parametrize(
    ("columns", "options", "heading"),
    [
        (CLASSES, {}, "Overall"),
        (CLASSES | {"total": "All classes"}, {}, "All classes"),
        (CLASSES, {"under": "b"}, "Shops"),
        (CLASSES, {"column": "b"}, "Shops"),
    ],
)
def test_a_single_value_never_stands_under_a_class_by_chance(book, columns, options, heading):
    t = book.table("3", "Usage").across(columns)
    t.input("sales", "Sales", MWH, "meters")
    t.input("losses", "Losses", MWH, "meters", members=ONE, **options)
    assert [headings(t)[at] for at in rows(t)[1].cells] == [heading]


def test_workings_of_single_values_have_no_class_headings(book):
    t = book.table("3", "Usage").across(CLASSES)
    t.workings.input("losses", "Losses", MWH, "meters", members=ONE)
    assert headings(t.workings) == ["Value"] and list(rows(t.workings)[0].cells) == [0]


@pytest.mark.parametrize(
    ("count", "shown", "title"), [(2, 2, "Result"), (99, 16, "Result, in part")]
)
def test_about_leads_with_the_top_of_the_summary(book, count, shown, title):
    classes = {f"c{n}": f"Class {n}" for n in range(count)}
    rate = book.table("3", "Usage").down(classes).input("sales", "Sales", MWH, "meters")
    book.summary.down(classes).repeat(rate)
    book.finish()
    result = book.about.blocks[0]
    assert result.title == title
    assert [cell.origin for cell in result.lines[0].cells.values()] == list(rate.cells.values())[
        :shown
    ]
