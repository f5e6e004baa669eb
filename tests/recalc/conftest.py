import pytest
import xlsxwriter

from workbook_builder.recalc import open_engine

WRONG_STORED_VALUE = 777


@pytest.fixture(
    scope="module",
    params=["formulas", "fast", pytest.param("libreoffice", marks=pytest.mark.libreoffice)],
)
def engine(request):
    with open_engine(request.param) as running:
        yield running


@pytest.fixture
def write(tmp_path):
    """Writes {sheet: {cell: content}}, with a wrong stored value for every formula."""

    def write_book(sheets, name="book.xlsx", extras=None):
        path = tmp_path / name
        with xlsxwriter.Workbook(path) as book:
            for title, cells in sheets.items():
                sheet = book.add_worksheet(title)
                for cell, content in cells.items():
                    if str(content).startswith("="):
                        sheet.write_formula(cell, content, None, WRONG_STORED_VALUE)
                    else:
                        sheet.write(cell, content)
            if extras:
                extras(book)
        return path

    return write_book
