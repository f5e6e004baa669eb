"""Illustrative filings, printed from any case, as text or as PDF."""

import random
from dataclasses import replace

from workbook_builder.cases.scrambling import scrambled
from workbook_builder.model.rows import headings, rows
from workbook_builder.model.units import Style
from workbook_builder.reading.expected import filed_tables


def with_other_numbers(case, seed):
    """Every input is moved, and has more digits than are printed."""
    other = scrambled(case, seed)
    kept = {
        key: value
        for key, value in other.inputs.items()
        if key in case.inputs and case.book.inputs[key].unit.style is not Style.CHOICE
    }
    return replace(case, inputs=dict(case.inputs) | kept, published=(), sources={})


def moved(case, seed, hidden=True):
    """For a case whose inputs are free of rules. `hidden` gives more digits than are printed."""
    draw, inputs = random.Random(seed), {}
    for key, value in case.inputs.items():
        unit = case.book.inputs[key].unit
        value *= draw.uniform(0.7, 1.3)
        digits = unit.places + 2 * (unit.style is Style.PERCENT)
        inputs[key] = value if hidden and not unit.exact else float(round(value, digits))
    return replace(case, inputs=inputs)


def printed(case):
    """A list of cells for each line."""
    lines = [["An illustrative filing. Table 1 is described in 2 places, at a cost of $1.50."]]
    for table in filed_tables(case.book):
        lines += [[""], [table.full_title]]
        for block in (block for block in table.blocks if block.lines and not block.is_workings):
            lines += [[block.title], ["", *headings(block)]]
            subheading = ""
            for row in rows(block):
                if row.subheading != subheading:
                    lines.append([subheading := row.subheading])
                cells = (row.cells.get(at) for at in range(len(headings(block))))
                lines.append([f"{row.number} {row.label}".strip(), *(text(case, c) for c in cells)])
    return lines


def text(case, cell):
    if cell is None or cell.key not in case.values:
        return ""
    shown = replace(cell.unit, zero="").text(case.values[cell.key])
    return f"({shown[1:]})" if shown.startswith("-") else shown


def tabbed(lines):
    return "\n".join("\t".join(line) for line in lines).encode()


def markdown(lines):
    return "\n".join(f"| {' | '.join(c)} |" if len(c) > 1 else f"## {c[0]}" for c in lines).encode()


def spaced(lines):
    return "\n".join(" ".join(filter(None, line)) for line in lines).encode()


def _lined_up(lines):
    first = max(len(line[0]) for line in lines if len(line) > 1)
    rest = max(len(cell) for line in lines for cell in line[1:]) + 3
    return [line[0].ljust(first) + "".join(c.rjust(rest) for c in line[1:]) for line in lines]


def fixed_width(lines):
    return "\n".join(_lined_up(lines)).encode()


def pdf(lines, per_page=25, sideways=False, image=False):
    """Each cell is drawn apart, column by column, so that only positions give the rows."""
    first = max(len(line[0]) for line in lines if len(line) > 1)
    rest = max(len(cell) for line in lines for cell in line[1:]) + 3
    size = 100 + 6 * (first + rest * max(map(len, lines)))
    pages = []
    for start in range(0, len(lines), per_page):
        drawn = [
            (column, 40 + 6 * (first + column * rest - len(cell)) * bool(column), 14 * row, cell)
            for row, line in enumerate(lines[start : start + per_page])
            for column, cell in enumerate(line)
        ]
        turn = f"0 1 -1 0 {size} 0 cm " * sideways
        texts = (
            f"BT /F 10 Tf {x} {400 - y} Td <{cell.encode('cp1252', 'replace').hex()}> Tj ET"
            for _, x, y, cell in sorted(drawn)
        )
        scan = "BI /W 1 /H 1 /CS /G /BPC 8 /F /AHx ID ff> EI\n" * image
        pages.append(scan + turn + "\n".join(texts))
    return pdf_of(pages, size)


def pdf_of(pages, size=600, face="Courier"):
    font = f"<</Type/Font/Subtype/Type1/BaseFont/{face}/Encoding/WinAnsiEncoding>>"
    kids = " ".join(f"{3 + 2 * at} 0 R" for at in range(len(pages)))
    objects = ["<</Type/Catalog/Pages 2 0 R>>", f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}>>"]
    for at, page in enumerate(pages):
        objects.append(
            f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 {size} {size}]"
            f"/Resources<</Font<</F {font}>>>>/Contents {4 + 2 * at} 0 R>>"
        )
        objects.append(f"<</Length {len(page)}>>\nstream\n{page}\nendstream")
    body, offsets = "%PDF-1.4\n", ""
    for number, content in enumerate(objects, start=1):
        offsets += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{content}\nendobj\n"
    count = len(objects) + 1
    end = f"trailer<</Size {count}/Root 1 0 R>>\nstartxref\n{len(body)}\n%%EOF"
    return f"{body}xref\n0 {count}\n0000000000 65535 f \n{offsets}{end}".encode()
