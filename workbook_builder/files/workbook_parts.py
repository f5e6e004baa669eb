"""An .xlsx file cut down to its cells, in the dialect that every reader knows.

Pivot tables, charts, filters, print areas and the like hold no cell, and openpyxl gives up on
many that Excel writes. So they are left out unread, and Strict Open XML becomes the usual kind.
"""

import html
import posixpath
import re
from collections.abc import Callable, Mapping
from io import BytesIO
from xml.parsers import expat
from zipfile import ZipFile

Parts = dict[str, bytes]
WORKBOOK, STYLES = "xl/workbook.xml", "xl/styles.xml"

_LINKS = "xl/_rels/workbook.xml.rels"
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_RELATIONSHIPS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.{}+xml"
_FROM_STRICT = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": _MAIN.encode(),
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": _RELATIONSHIPS.encode(),
}
_STRICT = re.compile(rb"""(xmlns(?::\w+)?\s*=\s*["'])(%s)""" % b"|".join(_FROM_STRICT))
_EMPTY_SHEET = f'<worksheet xmlns="{_MAIN}"><sheetData/></worksheet>'.encode()


def _element(names: str, attributes: str = "") -> re.Pattern[bytes]:
    """Matches whole elements, which must not hold others of their own name."""
    start = rf"<((?:\w+:)?(?:{names}))(?=[\s/>]){attributes}"
    return re.compile(rf"{start}[^<>]*?(?:/>|>.*?(?:</\1\s*>|\Z))".encode(), re.DOTALL)


_SPARE_IN_WORKBOOK = _element("pivotCaches|externalReferences|customWorkbookViews|extLst")
_PRINT_NAMES = _element("definedName", r"""[^<>]*?["']_xlnm\.""")
_SPARE_ABOVE_CELLS = _element("sheetPr|sheetViews")
_MERGED = _element("mergeCells")
_CONDITIONAL = _element("conditionalFormatting")
_AREAS = re.compile(rb"""sqref(?:\s*=\s*["']|>)([^"'<]*)""")
_CELLS_START = re.compile(rb"<((?:\w+:)?)sheetData\s*(/?)>")


def cell_parts(archive: ZipFile, trim: Callable[[bytes], bytes] | None = None) -> Parts:
    """The parts of a workbook with the same sheets, cells, names and styles, and nothing else.

    `trim` keeps something other than the cells from each sheet.
    """
    trim = trim or _only_cells
    members = {member.filename.casefold(): member for member in archive.infolist()}

    def read(target: str) -> bytes:
        member = members[_member_name(target)]
        with archive.open(member) as stream:
            xml = stream.read(member.file_size + 1)  # never far beyond the size that it declares
        return _STRICT.sub(lambda name: name[1] + _FROM_STRICT[name[2]], xml)

    book = min(name[3:] for name in members if re.fullmatch(r"xl/workbook[^/]*\.xml", name))
    parts = {WORKBOOK: _PRINT_NAMES.sub(b"", _SPARE_IN_WORKBOOK.sub(b"", read(book)))}
    kept = {}
    for number, link in enumerate(elements(read(f"_rels/{book}.rels"), "Relationship"), 1):
        kind = link["Type"].rpartition("/")[2]
        if kind.endswith("sheet"):
            # A chart's sheet keeps its place, since names find their sheets by counting.
            xml = trim(read(link["Target"])) if kind == "worksheet" else _EMPTY_SHEET
            kind, name = "worksheet", f"xl/worksheets/sheet{number}.xml"
        elif kind in ("styles", "sharedStrings") and _member_name(link["Target"]) in members:
            xml, name = read(link["Target"]), f"xl/{kind}.xml"
        else:
            continue
        parts[name], kept[link["Id"]] = xml, (kind, name)
    return parts | _indexes(kept)


def sheet_parts(parts: Parts) -> Parts:
    """Each sheet's XML by its name, from what `cell_parts` gave."""
    targets = {link["Id"]: link["Target"] for link in elements(parts[_LINKS], "Relationship")}
    sheets = elements(parts[WORKBOOK], "sheet")
    return {sheet["name"]: parts[f"xl/{targets[sheet['id']]}"] for sheet in sheets}


def conditional_formats(archive: ZipFile) -> dict[str, list[tuple[str, str]]]:
    """By sheet, each area on which a conditional rule may put a number format, and that format."""
    parts = cell_parts(archive, trim=lambda sheet: sheet.rpartition(b"sheetData")[2])
    styles = _element("dxf").finditer(_found("dxfs", parts.get(STYLES, b"")))
    shared = {str(at): elements(style[0], "numFmt") for at, style in enumerate(styles)}

    def formats(group: bytes) -> list[tuple[str, str]]:
        # Newer rules hold their own style, where older ones point to one.
        used = [
            c for rule in elements(group, "cfRule") for c in shared.get(rule.get("dxfId", ""), ())
        ]
        codes = [code.get("formatCode") for code in (*used, *elements(group, "numFmt"))]
        areas = b" ".join(_AREAS.findall(group)).decode().split()
        return [(area, code) for code in codes if code for area in areas]

    return {
        name: [pair for group in _CONDITIONAL.finditer(rest) for pair in formats(group[0])]
        for name, rest in sheet_parts(parts).items()
    }


def number_formats_only(styles: bytes) -> bytes:
    """Styles without the fonts, fills and borders, which some programs write wrongly."""
    codes = "".join(
        f"<numFmt numFmtId={_quoted(code['numFmtId'])} formatCode={_quoted(code['formatCode'])}/>"
        for code in elements(b"<a>%s</a>" % _found("numFmts", styles), "numFmt")
    )
    formats = "".join(
        f"<xf numFmtId={_quoted(style.get('numFmtId', '0'))}/>"
        for style in elements(b"<a>%s</a>" % _found("cellXfs", styles), "xf")
    )
    return (
        f'<styleSheet xmlns="{_MAIN}"><numFmts>{codes}</numFmts><fonts><font/></fonts>'
        "<fills><fill><patternFill/></fill></fills><borders><border/></borders>"
        f"<cellXfs>{formats}</cellXfs></styleSheet>"
    ).encode()


def zipped(parts: Parts) -> BytesIO:
    file = BytesIO()
    with ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file


def elements(xml: bytes, wanted: str) -> list[dict[str, str]]:
    """The attributes of each element with this name."""
    found = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        if local_name(tag) == wanted:
            found.append({local_name(name): value for name, value in attributes.items()})

    xml_parser(start).Parse(xml, True)
    return found


def local_name(name: str) -> str:
    return name.rpartition(":")[2]


def xml_parser(start: Callable[[str, dict[str, str]], None]) -> expat.XMLParserType:
    def refuse(*_: object) -> None:
        raise ValueError("its XML has a document type declaration, which no workbook has")

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = start
    return parser


def _member_name(target: str) -> str:
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/").casefold()


def _quoted(text: str) -> str:
    return f'"{html.escape(text)}"'


def _found(name: str, xml: bytes) -> bytes:
    return found[0] if (found := _element(name).search(xml)) else b""


def _only_cells(sheet: bytes) -> bytes:
    start = _CELLS_START.search(sheet)
    if not start:
        return sheet
    prefix, is_empty = start.groups()
    closing = b"" if is_empty else b"</%ssheetData>" % prefix
    end = start.end() if is_empty else sheet.rfind(closing)
    if end < 0:
        return sheet
    above = _SPARE_ABOVE_CELLS.sub(b"", sheet[: start.start()])
    merged = found[0] if (found := _MERGED.search(sheet, end)) else b""
    return b"".join(
        [above, sheet[start.start() : end], closing, merged, b"</%sworksheet>" % prefix]
    )


def _indexes(kept: Mapping[str, tuple[str, str]]) -> Parts:
    """The parts that list the others. `kept` has the kind and name of each, by its link."""
    types = "".join(
        f'<Override PartName="/{name}" ContentType="{_CONTENT_TYPE.format(kind)}"/>'
        for kind, name in [("sheet.main", WORKBOOK), *kept.values()]
    )
    return {
        "[Content_Types].xml": (
            f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
            'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            f"{types}</Types>"
        ).encode(),
        "_rels/.rels": _links({"rId1": ("officeDocument", WORKBOOK)}, seen_from=""),
        _LINKS: _links(kept, seen_from="xl/"),
    }


def _links(targets: Mapping[str, tuple[str, str]], seen_from: str) -> bytes:
    links = "".join(
        f'<Relationship Id={_quoted(link)} Type="{_RELATIONSHIPS}/{kind}" '
        f'Target="{name.removeprefix(seen_from)}"/>'
        for link, (kind, name) in targets.items()
    )
    namespace = f"{_SCHEMAS}/package/2006/relationships"
    return f'<Relationships xmlns="{namespace}">{links}</Relationships>'.encode()
