"""The cases that have a name: our own, and other packages'. Light to import, for `list`."""

import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from workbook_builder.cases.installed import offers
from workbook_builder.common.errors import InputError, Problem, collecting

CASE_FILE = "case.toml"


def bundled_folders() -> dict[str, Path]:
    package = Path(__file__).parent.parent
    # A wheel carries the templates inside the package; a checkout has them beside it.
    root = next(p for p in (package / "templates", package.parent / "templates") if p.is_dir())
    return _cases_in(root)


def _cases_in(root: Path) -> dict[str, Path]:
    return {file.parent.name: file.parent for file in sorted(root.glob(f"*/{CASE_FILE}"))}


def installed_folders() -> dict[str, dict[Path, str]]:
    """By name, every folder that another package ships, with that package."""
    found: dict[str, dict[Path, str]] = {}
    for offer in offers():
        if root := offer.cases_folder():
            for name, folder in _cases_in(root).items():
                found.setdefault(name, {})[folder] = offer.package
    return found


def is_case_name(name: str | Path) -> bool:
    if not isinstance(name, str) or Path(name).name != name:
        return False
    return name in bundled_folders() or name in installed_folders()


def named_folder(name: str) -> Path:
    """A bundled case keeps its name whatever is installed."""
    if folder := bundled_folders().get(name):
        return folder
    folders = installed_folders()[name]
    if len(folders) > 1:
        what = f"the packages {' and '.join(folders.values())} each have a case of this name"
        remedy = f"Uninstall one, or give the folder: {' or '.join(map(str, folders))}."
        raise InputError(Problem(name, what, remedy))
    return next(iter(folders))


def build_command(folder: Path) -> str:
    """A bare name of a case would not be taken for the folder."""
    return f'workbook-builder build "{"./" * is_case_name(str(folder))}{folder}"'


def describe_cases() -> tuple[list[dict[str, Any]], list[Problem]]:
    """Every case that a name leads to, and what is amiss with the installed packages."""
    bundled = bundled_folders()
    described = [_described(folder, None) for folder in bundled.values()]
    problems = list(_clashing_methods({case["method"] for case in described}))
    for name, folders in installed_folders().items():
        if name in bundled:
            for folder, package in folders.items():
                what = f"this name means the bundled case, not that of the package {package}"
                problems.append(Problem(name, what, f"For the package's, give {folder}."))
            continue
        with collecting(problems):
            folder = named_folder(name)
            described.append(_described(folder, folders[folder]))
    return described, problems


def _clashing_methods(built_in: set[str]) -> Iterator[Problem]:
    packages: dict[str, list[str]] = {}
    for offer in offers():
        packages.setdefault(offer.entry.name, []).append(offer.package)
    for name, owners in packages.items():
        where = f"The method {name!r} of {' and '.join(owners)}"
        if name in built_in:
            yield Problem(where, "a built-in method has this name", "The package must rename it.")
        elif len(owners) > 1:
            remedy = "A case must say which it means, with `package` in its case.toml."
            yield Problem(where, "more than one package has it", remedy)


def _described(folder: Path, package: str | None) -> dict[str, Any]:
    try:
        document = tomllib.loads((folder / CASE_FILE).read_text(encoding="utf-8-sig"))
        filing = document["filing"]
        return {
            "case": folder.name,
            "method": str(document["method"]),
            "utility": str(filing["utility"]),
            "title": str(filing["title"]),
            "docket": str(filing.get("docket", "")),
            "illustrative": bool(filing.get("illustrative")),
            "package": package,
        }
    except (OSError, ValueError, KeyError, TypeError) as error:
        what = f"this case of the package {package} cannot be read"
        remedy = f"`workbook-builder build {folder.name}` says why."
        raise InputError(Problem(str(folder / CASE_FILE), what, remedy)) from error
