"""`read` on pages that are set as a word processor or a spreadsheet would set them."""

import textwrap
from dataclasses import replace

import pytest

from tests.reading.documents import moved, pdf, pdf_of, printed, tabbed
from workbook_builder.reading.document import read_lines

PARAGRAPH = (
    "Table 1 (Supply cost by class) is described in the order of May 4, 2029 and in the one of June"
    " 3, 2028. Annual sales rose by 2.5% in that year, and the Market price was 41.20 dollars when"
    " the company filed on July 1, 2029, as it told the Board in its letter of the same day."
)


def drawn(x, y, words, size=10):
    return f"BT /F {size} Tf {x} {y} Td <{words.encode('cp1252').hex()}> Tj ET"


def wrapped(lines, align, labels_last=False):
    """Labels are 11 characters wide, and figures are `align` of the way down each row."""
    y, first, last = 1960, [], []
    for label, *cells in lines:
        parts = textwrap.wrap(label, 11) if cells else [label]
        for at, part in enumerate(parts):
            (last if labels_last and len(parts) > 1 else first).append(drawn(40, y - 11 * at, part))
        level = y - 11 * align * max(len(parts) - 1, 0)
        first += [drawn(220 + 90 * at - 6 * len(c), level, c) for at, c in enumerate(cells) if c]
        y -= 11 * max(len(parts), 1) + 4
    return pdf_of(["\n".join(first + last)], 2000)


def lines_of(tmp_path, data):
    (path := tmp_path / "filing").write_bytes(data)
    return read_lines(path)


@pytest.mark.parametrize("align", [0, 0.5, 1])
def test_wrapped_labels_are_read_as_if_they_were_whole(rider, reader, align):
    lines = printed(moved(rider(), 1))
    whole, plain, _ = reader(lines, rider())
    report, entries, _ = reader(lines, rider(), lambda lines: wrapped(lines, align))
    assert entries["north/labor"]["line"] == plain["north/labor"]["line"]
    assert [e["value"] for e in entries.values()] == [e["value"] for e in plain.values()]
    assert report.data["figures"] == whole.data["figures"]
    assert {i["key"] for i in report.data["to_review"]} <= {
        i["key"] for i in whole.data["to_review"]
    }


def test_a_wrapped_label_that_is_drawn_after_its_figures(tmp_path):
    rows = [["Wages and benefits", "1,200"], ["Vehicle fuel", "350"], ["Rent", "75"]]
    lines = lines_of(tmp_path, wrapped(rows, 0.5, labels_last=True))
    assert [line.text for line in lines] == ["  ".join(row) for row in rows]


def test_a_subheading_is_no_part_of_the_label_below_it(tmp_path):
    rows = [["Summer"], ["All hours", "1.50"], ["Peak", "2.50"]]
    assert [line.label for line in lines_of(tmp_path, wrapped(rows, 0))][:2] == [
        "summer",
        "all hours",
    ]


@pytest.mark.parametrize(("row_pitch", "count"), [(16, 4), (22, 3)])
def test_widely_spaced_lines_are_one_cell_only_if_rows_are_wider(tmp_path, row_pitch, count):
    label = [drawn(40, 500, "Wages and"), drawn(40, 484, "benefits"), drawn(200, 500, "1,200")]
    rows = [drawn(40, 484 - row_pitch * n, f"Rent{' ' * 22}75") for n in (1, 2)]
    assert len(lines_of(tmp_path, pdf_of(["\n".join(label + rows)]))) == count


def test_printed_rows_with_bars_are_not_one_wrapped_cell(tmp_path):
    rows = ["|     | Peak |", "|-----|------|", "| May |   68 |"]
    page = "\n".join(drawn(40, 500 - 11 * at, row) for at, row in enumerate(rows))
    assert [line.label for line in lines_of(tmp_path, pdf_of([page]))] == ["peak", "may"]


@pytest.mark.parametrize(("face", "second"), [("Helvetica", 95), ("Courier", 130)])
def test_cells_are_told_from_words_by_the_fonts_own_space(tmp_path, face, second):
    page = "\n".join([drawn(40, 500, "Mill Hill fee"), drawn(second, 500, "1,200")])
    [line] = lines_of(tmp_path, pdf_of([page], face=face))
    assert [span.text for span in line.spans] == ["Mill Hill fee", "1,200"]


def test_a_footnote_mark_is_no_digit(tmp_path):
    page = "\n".join([drawn(40, 500, "Price"), drawn(200, 500, "8.68"), drawn(224, 504, "2", 7)])
    for data in (pdf_of([page]), "Price\t8.68²".encode()):
        [line] = lines_of(tmp_path, data)
        assert [token.number.value for token in line.figures] == [8.68]


def test_a_paragraph_in_lines_is_no_table(rider, reader, tmp_path):
    prose = [[line] for line in textwrap.wrap(" ".join([PARAGRAPH] * 4), 90)]
    assert all(line.is_prose for line in lines_of(tmp_path, tabbed(prose)))
    filed = moved(rider(), 2)
    report, entries, _ = reader([["Table 7 Background"], *prose, *printed(filed)], rider())
    assert not report.data["mismatches"]
    assert entries["1/price/res"]["status"] == "confirmed"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("Sales tax\t6.625 %", 0.06625),
        ("Sales\t312\u2009247", 312247),
        ("Sales........312,247", 312247),
        ("| Price | ~~41.20~~ 46.11 |", 46.11),
        ("| Price | <del>41.20</del> <u>46.11</u> |", 46.11),
    ],
)
def test_other_ways_to_set_a_figure(tmp_path, text, value):
    [line] = lines_of(tmp_path, text.encode())
    assert [token.number.value for token in line.figures] == [pytest.approx(value)]


def test_no_old_figure_of_a_redline_passes_unlisted(rider, reader):
    old, new = (printed(moved(rider(), seed)) for seed in (7, 1))
    both = [
        [b if a == b else f"{a} {b}" for a, b in zip(*pair, strict=True)]
        for pair in zip(old, new, strict=True)
    ]
    report, entries, _ = reader(both, rider())
    assert entries.keys() <= {item["key"] for item in report.data["to_review"]}


@pytest.mark.parametrize("form", [tabbed, pdf])
def test_columns_that_go_on_over_the_page(rider, reader, form):
    lines = printed(moved(rider(), 1))
    wide = [line for line in lines if len(line) == 5]
    at = lines.index(wide[0])
    parts = [*(line[:3] for line in wide), [""], *([line[0], *line[3:]] for line in wide)]
    whole, plain, _ = reader(lines, rider())
    report, entries, _ = reader([*lines[:at], *parts, *lines[at + len(wide) :]], rider(), form)
    assert [e["value"] for e in entries.values()] == [e["value"] for e in plain.values()]
    assert report.data["figures"] == whole.data["figures"] and not report.data["mismatches"]


def test_three_true_decimals_are_not_taken_for_thousands(rider, reader):
    filed = moved(rider(), 1)
    filed = replace(filed, inputs={**filed.inputs, "north/rent": 647.996})
    lines = printed(filed)
    next(line for line in lines if line[0] == "Office rent")[1] = "647.996"
    assert reader(lines, rider())[1]["north/rent"]["value"] == 647.996
