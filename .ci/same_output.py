"""Fails when the committed workbooks and report are not what a fresh build gives."""

import sys
from pathlib import Path
from zipfile import ZipFile


def contents(path: Path) -> dict[str, bytes]:
    """A workbook's parts rather than its bytes, which depend on the version of zlib."""
    if not path.exists():
        return {}
    if path.suffix != ".xlsx":
        return {path.name: path.read_bytes()}
    with ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def main(fresh: Path, committed: Path) -> None:
    names = sorted({path.name for folder in (fresh, committed) for path in folder.iterdir()})
    if stale := [name for name in names if contents(fresh / name) != contents(committed / name)]:
        sys.exit(
            f"Out of date in {committed}: {', '.join(stale)}. Run `workbook-builder build --all` "
            "and `workbook-builder report reco-2026 --out output/reco-2026.html`."
        )
    print(f"{committed} is current ({len(names)} files).")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
