"""Warnings about the files in a case folder that the case did not read."""

import re
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path, PurePath

from workbook_builder.cases.bundled import CASE_FILE
from workbook_builder.cases.folder import Folder
from workbook_builder.cases.setting_search import SettingSearch
from workbook_builder.common.labels import plain_label

_READABLE = (".csv", ".xlsx")
_OTHER_TABLES = (".tsv", ".txt", ".xls", ".xlsm", ".xlsb", ".ods", ".numbers")
_LEFT_BY_PROGRAMS = re.compile(r"\..*|~\$.*|thumbs\.db|desktop\.ini|icon\r", re.IGNORECASE)
_INDEX = ".cells.csv"


def unread_warnings(
    folder: Folder, named: Iterable[str | Path], search: SettingSearch
) -> Iterator[str]:
    """One for each file that may be a table, and one for all the rest.

    `named` are the market files, which need not be named as tables are.
    """
    others = []
    for name in _peoples_files(folder.unread(named)):
        if advice := _advice(name, folder.tables_asked_for(), search):
            yield f"{folder.where(name)}: this file is not read. {advice}"
        else:
            others.append(name)
    if others:
        yield (
            f"{folder.where('')}: the case does not read {', '.join(others)}. "
            "Keep such files in a subfolder, and they will not be mentioned."
        )


def _peoples_files(names: Collection[str]) -> list[str]:
    """Not what a file manager or an open spreadsheet leaves, nor a workbook built here."""
    built = [name.removesuffix(_INDEX) for name in names if name.endswith(_INDEX)]
    ours = {stem + ending for stem in built for ending in (_INDEX, ".xlsx")}
    return [name for name in names if name not in ours and not _LEFT_BY_PROGRAMS.fullmatch(name)]


def _advice(name: str, tables: Collection[str], search: SettingSearch) -> str:
    path = PurePath(name.casefold())
    if ".toml" in path.suffixes:
        return f"Only {CASE_FILE} is. If this is the one you mean, rename it."
    if path.suffix not in _READABLE + _OTHER_TABLES:
        return ""
    alike = [stem for stem in tables if plain_label(stem) in plain_label(path.stem)]
    is_copy = alike and " " in name
    if path.suffix in _READABLE and not is_copy and (change := search.change_that_reads(path.stem)):
        return f"To use it, {change} under [settings] in {CASE_FILE}."
    if alike:
        stem = max(alike, key=len)
        return f"If it is the one you mean, save it as {stem}.csv or {stem}.xlsx."
    if path.suffix == ".txt":
        return ""
    return "The case has no table of this name. Rename the file, or move it to a subfolder."
