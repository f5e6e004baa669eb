"""A filing as lines of labels and figures, from a PDF or from plain, tabbed or Markdown text."""

import html
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, islice, pairwise, takewhile
from pathlib import Path

from workbook_builder.common.errors import InputError, Problem
from workbook_builder.files.reading import decode, read_bytes
from workbook_builder.reading.pdf import pdf_pages
from workbook_builder.reading.tokens import BREAK, SEAM, Span, Token, tokens_of
from workbook_builder.reading.wrapping import with_labels_joined

_MARKUP = re.compile(r"<sup>.*?</sup>|</?[a-z]+>|\\(?=[$*_#%])|\*\*(?=\S)|(?<=\S)\*\*|^\s*#{2,} ")
_FOOTNOTE_MARK = re.compile("[⁰¹²³⁴-⁹⁽⁾†‡]")
_STRUCK_OUT = re.compile(r"(~~[^~]+~~|<(del|s)>[^<]+</\2>) ?(?=(<\w+>|\*\*|[-\\$(])*\d)")
_THIN_SPACE = re.compile(r"(?<=\d)[\u2009\u202f](?=\d{3}\b)")
_SPACED_PERCENT = re.compile(r"(?<=\d) %(?! ?[^\W\d])")
_LEADER = re.compile(r"\.{4,}|…{2,}")
_BOLD_FIRST_DIGITS = re.compile(r"(<b>\\?\$?\d{1,2})</b> (?=\d)")
_LINE_NUMBER = re.compile(r"\(?\d{1,3}(\(?[A-Za-z]\)?)?[.)]?")
_FORMULA = re.compile(r"(^|(?<=\d) )= ?(\(|line|sum|\d+\().*", re.IGNORECASE)
_LATIN = str.maketrans("АВЕКМНОРСТХаеорсух", "ABEKMHOPCTXaeopcyx")  # Cyrillic, as scans give it
_FRONT_FOOTER = re.compile(r"\b(About|Summary|Checks|Findings|Tie-out), page \d+$")
_MOST_WORDS_IN_A_CELL = 45
_FEWEST_WORDS_A_LINE, _MOST_WORDS_BESIDE = 8, 12
_LONGEST_QUOTE = 160
_FEWEST_FIGURES, _MOST_ALONE = 20, 0.85


@dataclass(eq=False)
class Line:
    """`place` is "line 12" or "page 3". `label` is the text before the first figure.

    `figures` leaves out the line's own `numbers`, and `loose` has whole numbers among words.
    `is_typeset` says that its characters are the very ones that a PDF prints, and not from OCR.
    """

    place: str
    spans: list[Span]
    tokens: list[Token]
    numbers: list[str]
    label: str
    figures: list[Token]
    is_prose: bool
    is_typeset: bool

    @cached_property
    def loose(self) -> list[Token]:
        return [token for token in self.tokens if token.is_loose]

    @cached_property
    def wording(self) -> str:
        """All but its figures."""
        return plain(" ".join(t.text for t in self.tokens if t.is_loose or not t.is_figure))

    @cached_property
    def text(self) -> str:
        return "  ".join(" ".join(span.text.replace(SEAM, " ").split()) for span in self.spans)

    @cached_property
    def words(self) -> list[str]:
        return words_of(self.text)

    @cached_property
    def reads_as_text(self) -> bool:
        """Whether it could be a full line of a paragraph, which has dates but no row of figures."""
        words = self.text.split()
        amounts = [t in self.figures and not re.fullmatch(r"\d{1,2}", t.text) for t in self.tokens]
        return self.is_prose or (
            len(words) >= _FEWEST_WORDS_A_LINE
            and all(len(span.text) > 1 and span.text[-1] in ".:" for span in self.spans[:-1])
            and sum(word.islower() for word in words) * 3 > len(words)
            and not any(map(all, pairwise(amounts)))
        )

    @property
    def quote(self) -> str:
        is_long = len(self.text) > _LONGEST_QUOTE
        return self.text[: _LONGEST_QUOTE - 3] + "..." if is_long else self.text


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())


def plain(text: str) -> str:
    return " ".join(words_of(text))


def read_lines(path: Path) -> list[Line]:
    data = read_bytes(path)
    is_pdf = b"%PDF-" in data[:1024]
    pages = _pdf_pages(data, str(path)) if is_pdf else _text_pages(data, str(path))
    lines = [line for page in _without_front_matter(list(pages)) for line in page if line.words]
    if is_pdf and not any(line.figures for line in lines):
        what = "the PDF has no text layer with figures in it, so its pages are probably images"
        remedy = "Run OCR on it first, for example with OCRmyPDF or Acrobat, and read the result."
        raise InputError(Problem(str(path), what, remedy))
    if not is_pdf and _has_lost_its_rows(lines):
        what = "nearly every figure is on a line of its own, so the tables have lost their rows"
        remedy = "Read the PDF itself, or make text that keeps the rows, as pdftotext -layout does."
        raise InputError(Problem(str(path), what, remedy))
    _drop_repeated_line_numbers(lines)
    _mark_paragraphs(lines)
    for at, line in enumerate(lines):
        for token in line.tokens:
            token.line = at
    return lines


def _has_lost_its_rows(lines: list[Line]) -> bool:
    alone = [len(line.tokens) == 1 for line in lines if line.figures and not line.is_prose]
    return len(alone) >= _FEWEST_FIGURES and sum(alone) > _MOST_ALONE * len(alone)


def _without_front_matter(pages: list[list[Line]]) -> list[list[Line]]:
    """One of our own workbooks, printed, has sheets that quote its tables and are none of them."""

    def is_front(page: list[Line]) -> bool:
        return any(_FRONT_FOOTER.search(line.text) for line in page)

    is_ours = len(pages) > 1 and is_front(pages[0])
    return [page for page in pages if not (is_ours and is_front(page))]


def _pdf_pages(data: bytes, name: str) -> Iterator[list[Line]]:
    for number, page in enumerate(pdf_pages(data, name), start=1):
        yield [_line(f"page {number}", _pdf_spans(s), not page.has_image) for s in page.lines]


def _pdf_spans(spans: list[Span]) -> list[Span]:
    text = "  ".join(span.text for span in spans)
    if text.count("|") > 1:
        return _spans(text)
    return [span._replace(text=_cleaned(span.text)) for span in spans]


def _text_pages(data: bytes, name: str) -> Iterator[list[Line]]:
    try:
        text = decode(data, name)
    except InputError:
        what = "this is neither a PDF nor text in UTF-8, UTF-16 or Windows-1252"
        raise InputError(Problem(name, what, "Save the filing as a PDF or as text.")) from None
    page: list[Line] = []
    lines = text.split("\n")
    cells: list[list[Span]] = []
    for has_marks, run in groupby(lines, lambda line: "|" in line or "\t" in line):
        own = [_spans(line) for line in run]
        cells += own if has_marks else with_labels_joined(own)
    for number, (line, spans) in enumerate(zip(lines, cells, strict=True), start=1):
        if "\f" in line:
            yield page
            page = []
        page.append(_line(f"line {number}", spans, is_typeset=False))
    yield page


def _spans(text: str) -> list[Span]:
    for mark in ("|", "\t"):
        if text.count(mark) > (mark == "|"):
            cells = enumerate(map(_cleaned, text.split(mark)))
            return [Span(cell, at, at + 1) for at, cell in cells if cell]
    runs = re.finditer(r"\S+(?:\s\S+)*", text)
    return [Span(_cleaned(run[0]), run.start(), run.end()) for run in runs]


def _cleaned(text: str) -> str:
    text = _STRUCK_OUT.sub("", text)
    text = _BOLD_FIRST_DIGITS.sub(rf"\1{SEAM}", re.sub(r"<br ?/?>", BREAK, text))
    text = _FOOTNOTE_MARK.sub("", html.unescape(_MARKUP.sub("", text)))
    text = unicodedata.normalize("NFKC", _THIN_SPACE.sub(",", _LEADER.sub(" ", text)))
    return _SPACED_PERCENT.sub("%", text).translate(_LATIN).strip()


def _line(place: str, spans: list[Span], is_typeset: bool) -> Line:
    # A note such as "= line 3 * 1,000" holds no figures.
    tokens = tokens_of([span._replace(text=_FORMULA.sub("", span.text)) for span in spans])
    if len(spans) == 1 and tokens and tokens[0].is_dash and not tokens[0].is_figure:
        tokens = tokens[1:]  # an item of a list
    if tokens and tokens[0].is_figure and not (tokens[0].number or tokens[0].digits):
        tokens[0].is_figure = False  # an illegible label
    leading = list(takewhile(lambda token: _LINE_NUMBER.fullmatch(token.text), tokens))
    rest = tokens[len(leading) :]
    if not rest or rest[0].is_figure or (len(leading) == 1 and rest[0].text.islower()):
        leading, rest = [], tokens
    _note_neighbours(rest)
    figures = [token for token in rest if token.is_figure and not token.is_loose]
    label = takewhile(lambda token: token not in figures, rest)
    is_prose = any(len(span.text.split()) > _MOST_WORDS_IN_A_CELL for span in spans)
    is_prose &= len(spans) < 3 and len(figures) * 4 < len(rest)
    numbers = ["".join(words_of(token.text)) for token in leading]
    wording = plain(" ".join(token.text for token in label))
    return Line(place, spans, rest, numbers, wording, figures, is_prose, is_typeset)


def _note_neighbours(tokens: list[Token]) -> None:
    """Give each figure the nearest cell's words on either side."""
    for at, token in enumerate(tokens):
        if token.is_figure:
            token.before = " ".join(reversed(_words_of_one_cell(reversed(tokens[:at]))))
            token.after = " ".join(_words_of_one_cell(tokens[at + 1 : at + 4]))
    # Merged rows: "summer days = winter days =" beside a cell that holds 122 and 244.
    cells = [list(group) for _, group in groupby(tokens, lambda token: token.span)]
    for words, figures in pairwise(cells):
        labels = [text for text in re.split(r"=\s*|\n", words[0].span.text) if text.strip()]
        if len(labels) == len(figures) > 1 and all(token.is_figure for token in figures):
            for label, token in zip(labels, figures, strict=True):
                token.before = label


def _words_of_one_cell(tokens: Iterable[Token]) -> list[str]:
    words = takewhile(lambda token: token.is_loose or not token.is_figure, tokens)
    found = [token for token in islice(words, _MOST_WORDS_BESIDE) if words_of(token.text)]
    return [token.text for token in found if token.span is found[0].span]


def _drop_repeated_line_numbers(lines: list[Line]) -> None:
    """Some tables print each line's number again in the right margin."""
    numbered = [line for line in lines if line.numbers and line.figures]
    repeats = [line.figures[-1].text == line.numbers[0] for line in numbered]
    for at, line in enumerate(numbered):
        if repeats[at] and sum(repeats[max(at - 2, 0) : at + 3]) >= 3:
            line.figures.pop()


def _mark_paragraphs(lines: list[Line]) -> None:
    """A paragraph is prose though it is broken into lines, as it is in a PDF."""
    full = [line.reads_as_text and not line.is_prose for line in lines]
    for is_full, group in groupby(range(len(lines)), full.__getitem__):
        places = list(group)
        own, after = lines[places[0] : places[-1] + 1], lines[places[-1] + 1 : places[-1] + 2]
        if not _ends_a_sentence(own[-1]):
            own += [line for line in after if len(line.spans) < 3 and _ends_a_sentence(line)]
        is_wrapped = any(
            not _ends_a_sentence(line) and (below.text[0].islower() or _ends_a_sentence(own[-1]))
            for line, below in pairwise(own)
        )
        rows = [line for line in own if line.figures and line.text.endswith(line.figures[-1].text)]
        is_long = sum(len(line.words) for line in own) * 2 > _MOST_WORDS_IN_A_CELL
        if is_full and is_wrapped and is_long and len(rows) * 3 <= len(own):
            for line in own:
                line.is_prose = True


def _ends_a_sentence(line: Line) -> bool:
    return line.text.rstrip(')"”').endswith((".", ":", ";"))
