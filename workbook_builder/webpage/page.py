"""Puts the page together from its templates, styles and scripts."""

from base64 import b64encode
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from workbook_builder.common.reporting import counted
from workbook_builder.review.explaining.subject import Subject
from workbook_builder.webpage.cell_data import cell_data, printed
from workbook_builder.webpage.charts import drawings
from workbook_builder.webpage.numbers import shown, unit_name
from workbook_builder.webpage.table_map import table_map
from workbook_builder.webpage.tables import Tables, anchor
from workbook_builder.webpage.verdict import Verdict
from workbook_builder.xlsx.placement import Layout

_STYLES = ("page.css", "tables.css", "panel.css", "print.css")
# They share one scope, in this order.
_SCRIPTS = (
    *("cells.js", "search.js", "calculation.js", "panel.js", "highlights.js"),
    *("choosing.js", "search_box.js", "keyboard.js", "start.js"),
)
_BILL_IMPACTS = "impacts"


def page_html(subject: Subject, verdict: Verdict) -> str:
    case, book, layout = subject.case, subject.case.book, Layout(subject.case.book)
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"anchor": anchor, "counted": counted, "printed": printed}
    environment.globals |= {"shown": shown, "unit_name": unit_name, "drawings": drawings}
    tables = Tables(case, verdict)
    sheets = {sheet.table: sheet for sheet in layout.sheets}
    about, findings = sheets.pop(book.about), sheets.pop(book.findings)
    front = [table for table in sheets if table is book.summary or table.key == _BILL_IMPACTS]
    script = _joined("scripts", _SCRIPTS)
    return environment.get_template("page.html").render(
        case=case,
        filing=case.document.filing,
        verdict=verdict,
        untied=[tie for tie in verdict.ties.values() if not tie.outcome.ties],
        tables=tables,
        about=about,
        findings=findings,
        front=[sheets.pop(table) for table in front],
        rest=list(sheets.values()),
        map=table_map(case),
        data=cell_data(subject, layout, verdict),
        style=_joined("styles", _STYLES),
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
    )


def _joined(folder: str, names: tuple[str, ...]) -> str:
    return "\n".join((files(__package__) / folder / name).read_text("utf-8") for name in names)
