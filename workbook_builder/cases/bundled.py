"""The cases that ship with the package. Light to import, so that `list` answers at once."""

import tomllib
from pathlib import Path

CASE_FILE = "case.toml"


def bundled_folders() -> dict[str, Path]:
    package = Path(__file__).parent.parent
    # A wheel carries the templates inside the package; a checkout has them beside it.
    root = next(p for p in (package / "templates", package.parent / "templates") if p.is_dir())
    return {file.parent.name: file.parent for file in sorted(root.glob(f"*/{CASE_FILE}"))}


def build_command(folder: Path) -> str:
    """A bare bundled name would not be taken for the folder."""
    return f'workbook-builder build "{"./" * (str(folder) in bundled_folders())}{folder}"'


def describe_bundled() -> list[dict[str, str | bool]]:
    described = []
    for name, folder in bundled_folders().items():
        document = tomllib.loads((folder / CASE_FILE).read_text(encoding="utf-8"))
        filing = document["filing"]
        described.append(
            {
                "case": name,
                "method": document["method"],
                "utility": filing["utility"],
                "title": filing["title"],
                "docket": filing.get("docket", ""),
                "illustrative": filing.get("illustrative", False),
            }
        )
    return described
