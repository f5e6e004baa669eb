"""The results stored in a workbook that we have just written, read from the file itself."""

from pathlib import Path
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

from workbook_builder.xlsx.placement import Layout

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"


def stored_results(path: Path, layout: Layout) -> dict[tuple[str, str], float | str | None]:
    """By sheet and address, for formula cells: what a preview or pandas would show."""
    results: dict[tuple[str, str], float | str | None] = {}
    with ZipFile(path) as archive:
        for number, sheet in enumerate(layout.sheets, 1):
            root = fromstring(archive.read(f"xl/worksheets/sheet{number}.xml"))
            for cell in root.iter(f"{_MAIN}c"):
                if cell.find(f"{_MAIN}f") is not None:
                    text = cell.findtext(f"{_MAIN}v")
                    is_number = text and cell.get("t", "n") == "n"
                    results[sheet.table.name, cell.attrib["r"]] = (
                        float(text or 0) if is_number else text
                    )
    return results
