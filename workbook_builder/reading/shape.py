"""Columns and tables that only the filing or the case has, and the settings behind them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from rapidfuzz import fuzz

from workbook_builder.cases.case import LoadedCase
from workbook_builder.model.tables import Block, Table
from workbook_builder.reading import advice
from workbook_builder.reading.columns import folded
from workbook_builder.reading.document import Line, words_of
from workbook_builder.reading.expected import Row, column_labels, table_rows, usual_places
from workbook_builder.reading.identity import other_year
from workbook_builder.reading.layout import Layout
from workbook_builder.reading.probing import Probe, line_keys
from workbook_builder.reading.titles import is_title, names_table

_FEWEST_ROWS, _MOST_BETWEEN, _TITLE_LINES = 6, 3, 32
_FEWEST_AGREEING, _SAME_LABEL, _MOST_WORDS_A_TITLE = 3, 88, 25
_MOST_LINES_A_ROW = 3


@dataclass(frozen=True)
class Mismatch:
    """`kind` is "year", "rows", "decimals", or "extra" or "missing" with "column" or "table".

    For "rows" and "decimals", `name` is the value that the setting should have. An extra table has
    `tables` if it seems to be another version of them. `advice` says how to change the settings.
    """

    kind: str
    name: str
    line: Line | None
    tables: tuple[str, ...]
    settings: tuple[str, ...]
    advice: str = ""

    @property
    def upsets_the_rest(self) -> bool:
        return "table" not in self.kind and self.kind != "decimals"

    @property
    def doubts_the_source(self) -> bool:
        """Whether the figures read may be another year's or version's, which would tie as well."""
        return self.kind == "year" or (self.kind == "extra table" and bool(self.tables))


def mismatches(case: LoadedCase, layout: Layout) -> list[Mismatch]:
    if year := other_year(case, layout):  # which explains the rest
        how = f"with --year {year}"
        if year < getattr(case.settings, "year", year):  # a case is never rolled back
            how += ", from a case for that year or an earlier one"
        return [Mismatch("year", str(year), None, (), ("year",), how)]
    probe = Probe(case)
    finders = (_columns, _misplaced_columns, _rows, _decimals, _extra_tables, _lost_tables)
    found = [mismatch for find in finders for mismatch in find(layout, probe)]
    extra = Counter(each.settings for each in found if each.kind == "extra table")

    def advise(each: Mismatch, name: str) -> str:
        if each.kind == "extra table":
            return advice.for_tables(probe, name, extra[each.settings])
        if each.kind == "extra column":
            return advice.for_new_column(probe, layout, name, each.name)
        return advice.for_lost_column(probe, name, each.name)

    return [
        each
        if each.advice or each.kind in ("rows", "decimals")
        else replace(each, advice=" ".join(filter(None, (advise(each, n) for n in each.settings))))
        for each in found
    ]


def _columns(layout: Layout, probe: Probe) -> Iterator[Mismatch]:
    """One odd heading may be the scan's. It counts if it recurs, or if it is all that there is."""
    extra: dict[str, list[Block]] = defaultdict(list)
    for block, header in layout.headers.items():
        for heading in header.headings if header.read else ():
            text = " ".join(heading.span.text.split())
            is_part = set(words_of(text)) <= set(words_of(" ".join(column_labels(block))))
            is_new = not (heading.is_read or is_part or folded(text) in layout.known)
            # Among headings in capitals, one in lower case is the end of a sentence.
            is_new &= not text.islower() or any(map(str.islower, column_labels(block)))
            if is_new and 1 < len(text) < 40 and heading.has_figures:
                extra[text].append(block)
    lost = layout.lost_columns()
    unsettled = {block for blocks in lost.values() for block in blocks}
    for kind, found in (("extra column", extra), ("missing column", lost)):
        for name, blocks in found.items():
            labels = column_labels(blocks[0])
            alike = sum(column_labels(block) == labels for block in layout.headers)
            is_real = len(blocks) > min(2, alike / 2) or blocks[0] in unsettled
            is_real |= kind == "extra column" and sum(map(_has_inputs, blocks)) > 1
            if is_real and (settings := probe.of_columns(blocks[0])):
                tables = tuple(dict.fromkeys(block.table.name for block in blocks))
                line = layout.lines[layout.headers[blocks[0]].line]
                yield Mismatch(kind, name, line, tables, settings)


def _misplaced_columns(layout: Layout, probe: Probe) -> Iterator[Mismatch]:
    """A column that the filing has, but not in the tables where the case wants its inputs."""
    lost = layout.lost_columns()
    for name, blocks in layout.lost_columns(everywhere=False).items():
        cells = (c for block in blocks for line in block.lines for c in line.cells.values())
        own = (c for c in cells if c.entry and c.line.block.members.get(c.member) == name)
        is_absent = name not in lost and len(blocks) > 1 and layout.placed.keys().isdisjoint(own)
        if is_absent and (found := advice.for_misplaced_column(probe, layout, name)):
            tables = tuple(dict.fromkeys(block.table.name for block in blocks))
            line = layout.lines[layout.headers[blocks[0]].line]
            yield Mismatch("missing column", name, line, tables, found[:1], found[1])


def _rows(layout: Layout, probe: Probe) -> Iterator[Mismatch]:
    """A setting whose opposite would declare just the rows that the filing has."""
    found = {table.key: table for table in layout.rows if layout.extent(table)}
    for name, value, book in probe.opposites():
        agreeing, disagreeing = [], 0
        for theirs in (table for table in book.tables if table.key in found):
            table = found[theirs.key]
            ours, others = _printed(layout.rows[table]), _printed(table_rows(theirs, ()))
            lines = [layout.lines[at] for at in layout.region(table)]
            # Rows that have no figures, or that wrap, may run on far beyond those that were read.
            start, reach = layout.extent(table)[0], _MOST_LINES_A_ROW * len(ours)
            rest = takewhile(lambda line: not is_title(line), layout.lines[start : start + reach])
            text = " ".join(line.wording for line in rest if not line.is_prose)
            for label in ours ^ others:
                is_printed = any(_has_label(line, label) for line in lines)
                is_printed |= label in ours and len(label.split()) > 2 and label in text
                if is_printed == (label in others):
                    agreeing.append(table)
                else:
                    disagreeing += 1
        if len(agreeing) >= max(_FEWEST_AGREEING, 3 * disagreeing):
            tables = tuple(dict.fromkeys(table.name for table in agreeing))
            yield Mismatch("rows", value, None, tables, (name,))


def _decimals(layout: Layout, probe: Probe) -> Iterator[Mismatch]:
    """A setting that would round some figures just as the filing prints them."""
    for name, cells in probe.of_decimals():
        tokens = {cell: layout.placed[cell].token for cell in cells if cell in layout.placed}
        numbers = {c: t.number for c, t in tokens.items() if t.number and t.digits}
        steps = Counter(number.places - usual_places(c) for c, number in numbers.items())
        for step, count in steps.most_common(1):
            value = probe.settings[name] + step
            is_agreed = step and count >= max(_FEWEST_AGREEING, 3 * steps[0])
            if is_agreed and probe.declared(name, value):
                tables = tuple(dict.fromkeys(cell.table.name for cell in numbers))
                yield Mismatch("decimals", str(value), None, tables, (name,))


def _printed(rows: list[Row]) -> set[str]:
    return {row.label for row in rows if row.label and not row.block.is_workings}


def _has_label(line: Line, label: str) -> bool:
    is_merged = len(line.wording) > len(label) and len(label.split()) > 2
    likeness = (
        fuzz.partial_ratio(label, line.wording) if is_merged else fuzz.ratio(label, line.label)
    )
    return not line.is_prose and likeness >= _SAME_LABEL


def _has_inputs(block: Block) -> bool:
    return any(cell.entry for line in block.lines for cell in line.cells.values())


def _extra_tables(layout: Layout, probe: Probe) -> Iterator[Mismatch]:
    for run in _unread_runs(layout):
        above = layout.lines[max(run[0] - _TITLE_LINES, 0) : run[0]]
        taken = [at for at, line in enumerate(above) if set(line.figures) & layout.used]
        above = [line for line in above[taken[-1] + 1 if taken else 0 :] if not line.is_prose]
        body = layout.lines[run[0] : run[-1] + 1]
        is_workings = any(line.words[:1] == ["workings"] for line in (*above, *body))  # ours
        is_table = len(run) >= _FEWEST_ROWS and not is_workings
        extra = _extra_table(layout, probe, above, body) if is_table else None
        if not (extra and extra.settings):
            extra = _second_version(layout, above, body) or extra
        yield from filter(None, [extra])


def _extra_table(
    layout: Layout, probe: Probe, above: Sequence[Line], body: Sequence[Line]
) -> Mismatch | None:
    words = {word for line in (*above, *body) for word in line.words}
    long = (table for table, rows in layout.rows.items() if len(rows) >= _FEWEST_ROWS)
    twins = [table for table in long if _has_the_rows_of(layout.rows[table], words)]
    titles = [line for line in above if is_title(line)]
    named = [
        line
        for line in above
        if not (line.figures or line.numbers) and len(line.words) <= _MOST_WORDS_A_TITLE
        if probe.named_in(line.text)
    ]
    if not (titles or named or twins):
        return None
    title = (titles[-1:] or named[:1] or above[-1:] or body)[0]
    if not twins and any(names_table(title, table) for table in layout.rows):
        return None
    # Another appendix may repeat these rows, and yet be no concern of this method's settings.
    series = [t for t in twins if _opening(t) in f" {' '.join(title.words)} "]
    settings = probe.named_in(title.text) or (probe.of_tables_like(series[0]) if series else ())
    return Mismatch("extra table", title.quote, title, (), settings)


def _second_version(layout: Layout, above: Sequence[Line], body: Sequence[Line]) -> Mismatch | None:
    """A table of inputs that was read elsewhere, here with the same title and other numbers."""
    heading = {word for line in above for word in line.words}
    words = heading | {word for line in body for word in line.words}
    numbers = {token.number for line in body for token in line.figures}
    for table, rows in layout.rows.items():
        read = {cell: own for cell, own in layout.placed.items() if cell.table is table}
        titles = [line for line in above if names_table(line, table) or not table.printed_as]
        is_same = titles and set(words_of(table.title)) <= heading and _has_the_rows_of(rows, words)
        is_revised = not numbers <= {placement.token.number for placement in read.values()}
        if is_same and is_revised and any(cell.entry for cell in read):
            return Mismatch("extra table", titles[0].quote, titles[0], (table.name,), ())
    return None


def _opening(table: Table) -> str:
    return f" {' '.join(words_of(table.printed_as)[:2])} " if table.printed_as else " "


def _has_the_rows_of(rows: list[Row], words: set[str]) -> bool:
    labels = {word for label in _printed(rows) for word in label.split()}
    return len(labels & words) > 0.85 * len(labels)


def _unread_runs(layout: Layout) -> Iterator[list[int]]:
    """Stretches of lines with figures, none of which any cell has."""
    run: list[int] = []
    matched = set(layout.matched.values())
    for at, line in enumerate([*layout.lines, None]):
        is_row = line is not None and bool(line.figures) and not _is_a_sentence(line)
        is_read = line is not None and (at in matched or bool(set(line.figures) & layout.used))
        is_heading = line is not None and is_title(line)
        if line is None or is_read or is_heading or (run and at - run[-1] > _MOST_BETWEEN + 1):
            if len(run) > 1:
                yield run
            run = []
        if line and is_row and not is_read and any(t.number and t.digits for t in line.figures):
            run.append(at)


def _is_a_sentence(line: Line) -> bool:
    ends_in_figure = line.text.endswith(line.figures[-1].text)
    return line.is_prose or (line.reads_as_text and not (ends_in_figure or line.numbers))


def _lost_tables(layout: Layout, probe: Probe) -> Iterator[Mismatch]:
    for table in layout.rows:
        needed = [cell for cell in table.cells.values() if cell.entry and not cell.may_be_blank]
        is_one_of_several = sum(line_keys(other) == line_keys(table) for other in layout.rows) > 1
        if (
            needed
            and is_one_of_several
            and not any(cell in layout.placed for cell in table.cells.values())
        ):
            settings = probe.of_table(table)
            yield Mismatch("missing table", table.full_title, None, (table.name,), settings)
