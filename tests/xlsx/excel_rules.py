"""Excel's error-checking rules, as Microsoft documents them, applied to a written file.

These are the rules that are on by default. "Formulas referring to empty cells" is not.
"""

import re
from datetime import datetime
from io import BytesIO
from xml.etree import ElementTree
from zipfile import ZipFile

import openpyxl
from openpyxl.formula import Tokenizer
from openpyxl.formula.translate import Translator
from openpyxl.worksheet.cell_range import CellRange, MultiCellRange

SHORT_YEARS = ("%m/%d/%y", "%m-%d-%y", "%b-%y", "%b %y", "%B %y", "%d-%b-%y", "%b %d, %y")


def triangles(data):
    """Each (sheet, row, column, rule) at which a rule finds something."""
    book = openpyxl.load_workbook(BytesIO(data))
    cells = {
        (sheet.title, c.row, c.column): c
        for sheet in book
        for row in sheet.rows
        for c in row
        if c.value is not None or not c.protection.locked  # a blank input may be filled in
    }
    return {(*at, rule) for at, c in cells.items() for rule in _broken(at, c, cells)}


def ignored(data):
    """Each (sheet, row, column, rule) that the file tells Excel to ignore."""
    found, archive = set(), ZipFile(BytesIO(data))
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    for number, sheet in enumerate(book.findall(".//{*}sheet"), 1):
        part = ElementTree.fromstring(archive.read(f"xl/worksheets/sheet{number}.xml"))
        listed = []
        for element in part.findall(".//{*}ignoredError"):
            cells = [
                at for area in MultiCellRange(element.attrib.pop("sqref")) for at in area.cells
            ]
            listed += cells
            found |= {(sheet.get("name"), *at, rule) for at in cells for rule in element.attrib}
        assert len(listed) == len(set(listed)), "a cell is listed twice"
    return found


def _broken(at, c, cells):
    if c.data_type == "e":
        yield "evalError"
    if c.data_type == "s" and _reads_as_a_number(c.value):
        yield "numberStoredAsText"
    if c.data_type == "s" and any(_reads_as(c.value, form) for form in SHORT_YEARS):
        yield "twoDigitTextYear"
    if c.data_type == "f":
        if not c.protection.locked:
            yield "unlockedFormula"
        if _is_inconsistent(at, c, cells):
            yield "formula"
        if _omits_cells(at, c, cells):
            yield "formulaRange"


def _reads_as_a_number(text):
    try:
        float(re.sub(r"[$,%()]", "", text))
    except ValueError:
        return False
    return any(map(str.isdigit, text))


def _reads_as(text, form):
    try:
        return len(text) < 20 and datetime.strptime(text, form)
    except ValueError:
        return False


def _is_inconsistent(at, c, cells):
    def filled(other):
        return Translator(other.value, other.coordinate).translate_formula("ZZ99999")

    sheet, row, column = at
    for down, across in ((0, 1), (1, 0)):
        sides = [cells.get((sheet, row + s * down, column + s * across)) for s in (-1, 1)]
        are_formulas = all(side and side.data_type == "f" for side in sides)
        if are_formulas and filled(sides[0]) == filled(sides[1]) != filled(c):
            return True
    return False


def _omits_cells(at, c, cells):
    for token in Tokenizer(c.value).items if ":" in c.value else ():
        if token.subtype == "RANGE" and ":" in token.value:
            sheet, _, text = token.value.rpartition("!")
            area = CellRange(text)
            down, across = area.size["rows"] > 1, area.size["columns"] > 1
            beyond = [(r + s, k) for r, k in area.cells for s in (-1, 1) if down]
            beyond += [(r, k + s) for r, k in area.cells for s in (-1, 1) if across]
            for place in set(beyond) - set(area.cells):
                other = cells.get((sheet.strip("'") or at[0], *place))
                if other and other is not c and other.data_type in "nfd":
                    return True
    return False
