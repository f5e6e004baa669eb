"""Rewrites a workbook in the form that Excel is known to save. Excel itself is not run."""

import re
from html import escape, unescape
from zipfile import ZipFile

from openpyxl.formula.translate import Translator

FORMULA = re.compile(r'<c r="([A-Z]+)(\d+)"([^>/]*)><f>(.*?)</f>')
SCHEMAS = "http://schemas.openxmlformats.org"


def with_shared_formulas(xml):
    """A formula filled down from the one above is stored only as a pointer to the first."""
    firsts, lasts = {}, {}

    def plan(match):
        column, row, text = (
            match[1],
            int(match[2]),
            re.sub(r"'(\w{4,})'!", r"\1!", unescape(match[4])),
        )
        top, above = firsts.get((column, row - 1), (None, None))
        filled = top and Translator(f"={above}", f"{column}{top}").translate_formula(
            f"{column}{row}"
        )
        firsts[column, row] = (top, above) if filled == f"={text}" else (row, text)
        lasts[column, firsts[column, row][0]] = row

    for match in FORMULA.finditer(xml):
        plan(match)
    numbers = {first: number for number, first in enumerate(lasts)}

    def write(match):
        column, row = match[1], int(match[2])
        top, text = firsts[column, row]
        shared, last = f't="shared" si="{numbers[column, top]}"', lasts[column, top]
        if row > top:
            return f'<c r="{column}{row}"{match[3]}><f {shared}/>'
        whole = f' {shared} ref="{column}{top}:{column}{last}"' * (last > top)
        return f'<c r="{column}{row}"{match[3]}><f{whole}>{escape(text, quote=False)}</f>'

    return FORMULA.sub(write, xml)


def resave_like_excel(path):
    """Shared formulas, unquoted sheet names, 17 digits, a calculation chain and rich text."""
    with ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    chain = ""
    for name, xml in parts.items():
        if sheet := re.fullmatch(r"xl/worksheets/sheet(\d+).xml", name):
            chain += "".join(f'<c r="{m[1]}{m[2]}" i="{sheet[1]}"/>' for m in FORMULA.finditer(xml))
            xml = re.sub(r"<v>(-?\d+\.[^<]+)</v>", lambda m: f"<v>{float(m[1]):.17G}</v>", xml)
            parts[name] = with_shared_formulas(xml)
    parts["xl/calcChain.xml"] = (
        f'<calcChain xmlns="{SCHEMAS}/spreadsheetml/2006/main">{chain}</calcChain>'
    )
    kind = f"{SCHEMAS}/officeDocument/2006/relationships/calcChain"
    for name, old, new in (
        (
            "xl/_rels/workbook.xml.rels",
            "</Rel",
            f'<Relationship Id="c" Type="{kind}" Target="calcChain.xml"/></Rel',
        ),
        ("xl/sharedStrings.xml", "<si><t>Key</t>", "<si><r><t>K</t></r><r><t>ey</t></r>"),
    ):
        assert old in parts[name]
        parts[name] = parts[name].replace(old, new)
    assert any('<f t="shared"' in xml for xml in parts.values())
    with ZipFile(path, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return path
