"""Loading a case: its settings shape the tables, which say what inputs to read."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from workbook_builder.cases.bundled import CASE_FILE
from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.document import Document, read_document, validated
from workbook_builder.cases.folder import Folder, find_folder
from workbook_builder.cases.market_inputs import MarketOptions, apply_options, period_of, read_hours
from workbook_builder.cases.plugins import blaming_package, package_of
from workbook_builder.cases.published import PUBLISHED, Figure, read_published
from workbook_builder.cases.registry import BUILT_IN, find_method
from workbook_builder.cases.saving import rewritten
from workbook_builder.cases.setting_search import SettingSearch
from workbook_builder.cases.shapes import OTHER_INPUTS, other_inputs, table_shapes
from workbook_builder.cases.sources import SOURCES, Source, read_sources
from workbook_builder.cases.tables import Reading, read_list, read_table
from workbook_builder.cases.unread import unread_warnings
from workbook_builder.common.errors import (
    DeclarationError,
    InputError,
    Problem,
    collecting,
    did_you_mean,
)
from workbook_builder.common.labels import fold, is_total
from workbook_builder.common.limits import MAX_LISTED
from workbook_builder.files.grid import Grid, records
from workbook_builder.files.reading import decode
from workbook_builder.model.book import Book
from workbook_builder.model.definition import Method
from workbook_builder.model.settings import Settings


def load(case: str | Path, market: MarketOptions | None = None) -> LoadedCase:
    """A bundled case by name, or a case folder."""
    return load_folder(find_folder(case), market)


def load_folder(folder: Folder, market: MarketOptions | None = None) -> LoadedCase:
    where = folder.where(CASE_FILE)
    toml = decode(folder.read(CASE_FILE), where)
    document = read_document(toml, where)
    method = find_method(document.method, document.package, f"{where}, method")
    if not document.package and (package := package_of(method)):
        toml = rewritten(toml, {"package": package})  # for readers who lack it
    market_files = _market_files(document, market or MarketOptions())
    document = apply_options(document, method, market or MarketOptions(), where)
    raw = document.settings | _listed_settings(folder, method) | period_of(document)
    with blaming_package(method):
        settings = validated(method.settings, raw, where, "settings")
    book = declared(method, settings)

    reading = Reading()
    _read_inputs(folder, book, reading)
    reading.problems += _findings_problems(document, book, where)
    sources: dict[str, Source] = {}
    published: tuple[Figure, ...] = ()
    with collecting(reading.problems):
        document = read_hours(folder, document, method, market or MarketOptions(), book, reading)
    with collecting(reading.problems):
        sources = read_sources(grid, book) if (grid := folder.table(SOURCES)) else {}
    with collecting(reading.problems):
        published = read_published(grid, book) if (grid := folder.table(PUBLISHED)) else ()
    if reading.problems:
        raise InputError(*reading.problems)
    fixed = frozenset(raw.keys() - document.settings.keys())
    search = SettingSearch(method.settings, raw, book, partial(declared, method), fixed)
    reading.warnings += unread_warnings(folder, market_files, search)
    return LoadedCase(
        name=folder.name,
        toml=toml,
        document=document,
        method=method,
        settings=settings,
        book=book,
        inputs=reading.values,
        places=reading.places,
        sources=sources,
        published=published,
        reading_warnings=tuple(reading.warnings),
        hours=reading.hours,
    ).require_sound()


def declared(method: Method, settings: Settings) -> Book:
    book = Book()
    with blaming_package(method):
        method.declare(book, settings)
        book.finish()
    if book.unit_mismatches and method.name in BUILT_IN:
        raise DeclarationError("\n".join(book.unit_mismatches))
    return book


def _market_files(document: Document, options: MarketOptions) -> list[str | Path]:
    """The case's own, even when they are set aside for those that the user gave, and those."""
    own = [document.market.prices, document.market.usage] if document.market else []
    given = [path.absolute() for path in (options.prices, options.usage) if path]
    if options.usage or (document.market and document.market.usage):
        own += ["typical-day.csv", "typical-day.xlsx"]  # interval usage takes its place
    return [*filter(None, own), *given]


def _listed_settings(folder: Folder, method: Method) -> dict[str, Any]:
    listed = {}
    for name, (file, heading) in method.lists.items():
        grid = _table(folder, file)
        labels = (record.fields[heading] for record in records(grid, [heading]))
        listed[name] = [label for label in labels if label and not is_total(label)]
        if len(listed[name]) > MAX_LISTED:
            what = f"it has more than the limit of {MAX_LISTED:,} rows"
            raise InputError(Problem(grid.name, what, "Combine rows, or split the case."))
    return listed


def _read_inputs(folder: Folder, book: Book, reading: Reading) -> None:
    for shape in table_shapes(book):
        with collecting(reading.problems):
            read_table(_table(folder, shape.file), shape, reading)
    if cells := other_inputs(book):
        with collecting(reading.problems):
            read_list(_table(folder, OTHER_INPUTS), cells, reading)


def _table(folder: Folder, stem: str) -> Grid:
    if grid := folder.table(stem):
        return grid
    remedy = f"Add it as {stem}.csv or {stem}.xlsx; the bundled cases show the layout."
    if alike := [name for name in folder.unread(()) if fold(stem) in fold(name)]:
        remedy = f"If it is {alike[0]}, save that as {stem}.csv or {stem}.xlsx."
    raise InputError(Problem(folder.where(f"{stem}.csv"), "this table is missing", remedy))


def _findings_problems(document: Document, book: Book, where: str) -> Iterator[Problem]:
    switches = [cell.key for cell in book.switches]
    for number, finding in enumerate(document.findings, 1):
        if finding.switch and finding.switch not in switches:
            yield Problem(
                f"{where}, findings no. {number}",
                f"the case has no switch {finding.switch!r}",
                f"{did_you_mean(finding.switch, switches)}Correct it, or remove the finding.",
            )
