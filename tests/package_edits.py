"""Rewrites an .xlsx file's parts into forms that Excel saves and XlsxWriter does not."""

from io import BytesIO
from zipfile import ZipFile

from workbook_builder.files.workbook_parts import zipped

USUAL, STRICT = "http://schemas.openxmlformats.org", "http://purl.oclc.org/ooxml"
MAIN, LINK = f"{USUAL}/spreadsheetml/2006/main", f"{USUAL}/officeDocument/2006/relationships"
SHEET, BOOK = "xl/worksheets/sheet1.xml", "xl/workbook.xml"
GROUPED_CACHE = (
    f'<pivotCacheDefinition xmlns="{MAIN}"><cacheSource type="worksheet"/><cacheFields>'
    '<cacheField name="Group"><fieldGroup base="0"><discretePr count="2"><x v="0"/><x v="0"/>'
    "</discretePr></fieldGroup></cacheField></cacheFields></pivotCacheDefinition>"
)


def parts_of(data):
    with ZipFile(BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def replaced(data, part, old, new):
    parts = parts_of(data)
    assert old.encode() in parts[part], f"{old} is not in {part}"
    return zipped(parts | {part: parts[part].replace(old.encode(), new.encode(), 1)}).getvalue()


def as_strict(data):
    parts = parts_of(replaced(data, BOOK, "<workbook ", '<workbook conformance="strict" '))
    for old, new in ((MAIN, "spreadsheetml/main"), (LINK, "officeDocument/relationships")):
        parts = {
            n: xml.replace(old.encode(), f"{STRICT}/{new}".encode()) for n, xml in parts.items()
        }
    return zipped(parts).getvalue()


def with_grouped_pivot(data):
    cache = '<pivotCaches><pivotCache cacheId="1" r:id="pivot"/></pivotCaches>'
    link = f'<Relationship Id="pivot" Type="{LINK}/pivotCacheDefinition" Target="cache.xml"/>'
    data = replaced(data, BOOK, "</workbook>", cache + "</workbook>")
    data = replaced(data, "xl/_rels/workbook.xml.rels", "</Rel", link + "</Rel")
    return zipped(parts_of(data) | {"xl/cache.xml": GROUPED_CACHE.encode()}).getvalue()
