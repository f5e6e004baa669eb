"""What other installed packages offer: methods, and cases. Nothing here imports their code."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

GROUP = "workbook_builder.methods"


@dataclass(frozen=True)
class Offer:
    """One entry point of a package."""

    package: str
    entry: "EntryPoint"

    def is_from(self, package: str) -> bool:
        return _normal(self.package) == _normal(package)

    def cases_folder(self) -> Path | None:
        """The folder `cases` beside the entry point's module, or in a package above it."""
        top, *below = self.entry.value.partition(":")[0].strip().split(".")
        try:
            spec = find_spec(top)  # a dotted name would import its parents
        except (ImportError, ValueError):
            return None
        folders = (
            Path(root, *below[:depth], "cases")
            for depth in range(len(below), -1, -1)
            for root in (spec and spec.submodule_search_locations) or ()
        )
        return next((folder for folder in folders if folder.is_dir()), None)


def offers() -> list[Offer]:
    """In the order of the packages' names. Of a package installed twice, the first on the path."""
    found: dict[tuple[str, str], Offer] = {}
    first: dict[str, object] = {}
    for offer in _every_offer():
        package = _normal(offer.package)
        if first.setdefault(package, offer.entry.dist) is offer.entry.dist:
            found[package, offer.entry.name] = offer
    return [found[names] for names in sorted(found)]


def _every_offer() -> Iterator[Offer]:
    from importlib.metadata import distributions  # slow to import, and a bundled case needs none

    for package in distributions():
        try:
            entries = package.entry_points.select(group=GROUP)
        except (TypeError, ValueError):  # one package's damaged metadata must not hide the others
            continue
        yield from (Offer(package.metadata["Name"] or entry.value, entry) for entry in entries)


def package_name(text: str) -> str:
    """A file may tell its reader what to install, so it must not smuggle in an address or flag."""
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]{0,99}", text):
        raise ValueError("a package's name is made of letters, digits, -, _ and ., with no version")
    return text


def _normal(package: str) -> str:
    return re.sub(r"[-_.]+", "-", package).lower()
