"""Where each note stands: beside its row, or once under the table."""

from types import SimpleNamespace

import pytest

from workbook_builder.model.book import Book
from workbook_builder.model.functions import ratio, rounded
from workbook_builder.model.notes import brief, note
from workbook_builder.model.units import MWH
from workbook_builder.xlsx.placement import Layout
from workbook_builder.xlsx.sheet_notes import SEE_BELOW, SheetNotes

CLASSES = {"a": "Homes", "b": "Shops", "c": "Farms", "d": "Lights"}
MONTHS = {month.lower(): month for month in ("Jan", "Feb", "Mar", "Apr", "May", "Jun")}


@pytest.fixture
def book():
    return Book()


@pytest.fixture
def table(book):
    return book.table("1", "Usage")


def notes_of(book, provenance=None, with_rows=False):
    """The Notes column from top to bottom, and the remarks under the table."""
    book.finish()
    case = SimpleNamespace(provenance=lambda cell: (provenance or {}).get(cell.key, ""))
    notes = SheetNotes(Layout(book).sheets[2], case)
    below = [remark for section in notes.below(with_rows) for remark in section.remarks]
    return list(notes.beside.values()), {subject: list(texts) for subject, texts in below}


def test_columns_are_explained_under_the_table(book, table):
    t = table.down(MONTHS)
    sales = t.input("sales", "Sales", MWH, "meters").totalled()
    own = t.input("own", "Own use", MWH, "meters")
    t.line("net", "Net", (sales - own) | {"jun": sales["jun"] + own["jun"]}, MWH)
    beside, below = notes_of(book)
    assert beside == [SEE_BELOW, *[""] * 6]
    assert below == {
        "Totals": ["Each is the sum of its column."],
        "Sales, Own use": ["Input: meters"],
        "Net": ["Jan to May = Sales - Own use", "Jun = Sales + Own use"],
    }


def test_a_short_note_on_every_row_stands_beside_the_first(book, table):
    t = table.down(MONTHS)
    t.input("sales", "Sales", MWH, "meters")
    t.input("own", "Own use", MWH, "meters")
    assert notes_of(book) == (["Input: meters (all rows)", *[""] * 5], {})


def test_a_constant_is_not_said_of_a_row_that_has_other_values(book, table):
    t = table.across(CLASSES)
    sales = t.input("sales", "Sales", MWH, "meters")
    t.line("some", "Some", {"a": sales["a"], "b": 0, "c": 0, "d": 0}, MWH)
    assert notes_of(book)[0][1] == "Shops to Lights: Always 0\nHomes: from Sales"


def test_inputs_say_which_columns_follow_another_cell(book, table):
    t = table.across(CLASSES)
    sales = t.input("sales", "Sales", MWH, "meters")
    t.input("later", "Later", MWH, "the forecast").follows(sales.only(["a", "b"]))
    assert notes_of(book)[0][1] == "Input: the forecast\nHomes, Shops: follows Sales unless entered"


def test_totals_guards_and_rounding_are_said_once(book, table):
    t = table.across(CLASSES)
    sales = t.input("sales", "Sales", MWH, "meters").totalled()
    t = table.across(CLASSES)
    lines = [t.line(k, k, rounded(ratio(sales, sales + sales), 2), MWH) for k in ("X", "Y", "Z")]
    beside, below = notes_of(book)
    assert beside == ["Input: meters", *["= Sales / (Sales + Sales)"] * 3]
    assert below == {
        "Totals": ["Each is the sum of its row."],
        "Division by 0": ["Gives 0."],
        "Rounding": ["Each calculation is rounded to 2 places."],
    }
    assert note(lines[0].cells["a"]).endswith("rounded to 2 places; 0 if Sales + Sales is 0")


def test_a_shared_remark_claims_no_more_than_is_so(book, table):
    t = table.across(CLASSES)
    sales = t.input("sales", "Sales", MWH, "meters").totalled()
    some = t.line("some", "Some", ratio(sales, sales), MWH)
    some.totalled(some["a"] + some["b"])
    t.line("plain", "Plain", rounded(sales / sales, 1), MWH)
    t.line("one", "One", ratio(sales, sales, 1), MWH)
    beside, below = notes_of(book)
    assert beside[1:] == [
        "= Sales / Sales\nTotal = Some [Homes] + Some [Shops]",
        "= Sales / Sales, rounded to 1 place",
        "= Sales / Sales; dividing by 0 gives 1",
    ]
    assert below == {
        "Totals": ["Each is the sum of its row, unless a note says otherwise."],
        "Division by 0": ["Gives 0 in Some."],
    }


def test_a_note_that_does_not_fit_stands_whole_under_the_table(book, table):
    t = table.across(CLASSES)
    sales = t.input("sales", "Sales at the meter in the forecast year", MWH, "meters")
    long = (sales + sales + sales + sales)["d"]
    line = t.line("net", "Net", (sales - sales) | {"d": long}, MWH)
    beside, below = notes_of(book)
    assert beside[1] == f"{note(line.cells['a'])}\nMore under the table"
    assert below == {"Net": [f"Lights {note(line.cells['d'])}"]}


def test_a_column_that_borrows_another_class_says_only_that(book, table):
    t = table.across(CLASSES)
    sales = t.input("sales", "Sales", MWH, "meters")
    own = t.input("own", "Own use", MWH, "meters")
    t.line("net", "Net", (sales | {"d": sales["a"]}) - own, MWH)
    assert notes_of(book)[0][2] == "= Sales - Own use\nLights: the same, with Homes's Sales"


@pytest.mark.parametrize("word", ["Recovered", "STALE", "Placeholder"])
def test_inputs_that_are_not_as_printed_are_marked_in_their_own_row(book, table, word):
    t = table.down(MONTHS)
    t.input("sales", "Sales", MWH, "meters")
    t.input("own", "Own use", MWH, "meters")
    why = f"{word}: for a reason that takes so many words that they cannot stand beside the row" * 2
    beside, below = notes_of(book, {"1/feb/own": why, "1/may/own": why})
    assert [at for at, text in enumerate(beside) if f"{word}: Own use" in text] == [1, 4]
    assert below["Feb, May"] == [f"Own use: {why}"]


def test_a_table_with_no_room_for_notes_repeats_them_underneath(book, table):
    t = table.across(CLASSES)
    sales = t.input("sales", "Sales", MWH, "meters")
    t.line("twice", "Twice", sales + sales, MWH)
    below = notes_of(book, with_rows=True)[1]
    assert below == {"Sales": ["Input: meters"], "Twice": ["= Sales + Sales"]}


def test_a_check_names_the_place_of_its_figures_once(book, table):
    t = table.across(CLASSES)
    sales, own = (t.input(key, key, MWH, "meters") for key in ("Sales", "Own"))
    book.checks.require("more", "Sales are larger", sales["a"] > own["a"], "Correct them.")
    book.checks.require("mixed", "Shops use less", sales["a"] > own["b"], "Correct them.")
    same, mixed = (brief(rule.cell).text for rule in book.checks.requirements)
    assert same == "= OK if Sales > Own; all from Table 1, Homes"
    assert mixed == "= OK if Sales (Table 1, Homes) > Own (Table 1, Shops)"
