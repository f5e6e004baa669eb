"""Loading a case: its settings shape the tables, which say what inputs to read."""

from functools import partial
from pathlib import Path

from workbook_builder.cases.bundled import CASE_FILE
from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.document import Document, read_document, validated
from workbook_builder.cases.findings import problems_with
from workbook_builder.cases.folder import Folder, find_folder
from workbook_builder.cases.input_files import listed_settings, read_inputs
from workbook_builder.cases.market_inputs import MarketOptions, apply_options, period_of, read_hours
from workbook_builder.cases.plugins import blaming_package, package_of
from workbook_builder.cases.published import PUBLISHED, Figure, read_published
from workbook_builder.cases.registry import BUILT_IN, find_method
from workbook_builder.cases.saving import rewritten
from workbook_builder.cases.setting_search import SettingSearch
from workbook_builder.cases.sources import SOURCES, Source, read_sources
from workbook_builder.cases.tables import Reading
from workbook_builder.cases.unread import unread_warnings
from workbook_builder.common.errors import (
    DeclarationError,
    InputError,
    collecting,
)
from workbook_builder.files.reading import decode
from workbook_builder.migrations.corrections import corrections_since
from workbook_builder.model.book import Book
from workbook_builder.model.definition import Method
from workbook_builder.model.settings import Settings

_TO_RESHAPE = (
    "If you have changed the settings, `workbook-builder new DIR --from` this folder makes a copy "
    "whose tables fit them."
)


def load(case: str | Path, market: MarketOptions | None = None) -> LoadedCase:
    """A bundled case by name, or a case folder."""
    return load_folder(find_folder(case), market)


def load_folder(folder: Folder, market: MarketOptions | None = None) -> LoadedCase:
    return read_folder(folder, Reading(), market).require_sound()


def read_folder(
    folder: Folder, reading: Reading, market: MarketOptions | None = None
) -> LoadedCase:
    """The case, with each input valid, but not yet checked against the others."""
    where = folder.where(CASE_FILE)
    toml = decode(folder.read(CASE_FILE), where)
    document = read_document(toml, where)
    method = find_method(document.method, document.package, f"{where}, method")
    if not document.package and (package := package_of(method)):
        toml = rewritten(toml, {"package": package})  # for readers who lack it
    market_files = _market_files(document, market or MarketOptions())
    document = apply_options(document, method, market or MarketOptions(), where)
    corrections = corrections_since(document.written_by, method.name, document.settings)
    given = document.settings | {kept.setting: kept.old for kept in corrections}
    raw = given | listed_settings(folder, method) | period_of(document)
    with blaming_package(method):
        settings = validated(method.settings, raw, where, "settings")
    book = declared(method, settings)

    read_inputs(folder, document, settings, book, reading)
    sources: dict[str, Source] = {}
    published: tuple[Figure, ...] = ()
    with collecting(reading.problems):
        document = read_hours(folder, document, method, market or MarketOptions(), book, reading)
    with collecting(reading.problems):
        sources = read_sources(grid, book) if (grid := folder.table(SOURCES)) else {}
    with collecting(reading.problems):
        published = read_published(grid, book) if (grid := folder.table(PUBLISHED)) else ()
    for number, finding in enumerate(document.findings, 1):
        for problem in problems_with(finding, book, sources, f"{where}, findings no. {number}"):
            reading.lacks(problem)
    if reading.problems:
        raise InputError(*reading.problems, aside=_TO_RESHAPE * (reading.misfits > 1))
    fixed = frozenset(raw.keys() - given.keys())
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
        corrections=tuple(corrections),
    )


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
