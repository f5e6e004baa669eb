"""The libreoffice engine: a headless conversion, in a profile that no other run shares."""

import subprocess
from pathlib import Path

from workbook_builder.recalc.package import stored_results, write_isolated_copy
from workbook_builder.recalc.results import Progress, Results
from workbook_builder.recalc.soffice import find_soffice

# Always recalculate on loading, never update links, never run macros.
_SETTINGS = (
    ("Calc/Formula/Load", "OOXMLRecalcMode", "0"),
    ("Calc/Content/Update", "Link", "1"),
    ("Common/Security/Scripting", "DisableMacrosExecution", "true"),
)


def recalculate(path: Path, scratch: Path, _progress: Progress) -> Results:
    copy = scratch / "isolated.xlsx"
    write_isolated_copy(path, copy)
    # Reading comes first, as LibreOffice would make a sheet out of almost any broken file.
    cells = stored_results(copy)
    results = stored_results(_convert(copy, scratch))
    return {cell: results.get(cell) for cell in cells}


def _convert(book: Path, scratch: Path) -> Path:
    converted = scratch / "converted" / book.name
    converted.unlink(missing_ok=True)
    profile = scratch / "profile"
    write_profile(profile)
    command = [find_soffice(), f"-env:UserInstallation={profile.as_uri()}", "--headless"]
    command += ["--convert-to", "xlsx", "--outdir", str(converted.parent), str(book)]
    run = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    if run.returncode or not converted.exists():
        said = run.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise RuntimeError(f"LibreOffice gave no result: {said or f'status {run.returncode}'}")
    return converted


def write_profile(folder: Path) -> None:
    path = folder / "user" / "registrymodifications.xcu"
    items = "".join(
        f'<item oor:path="/org.openoffice.Office.{group}">'
        f'<prop oor:name="{name}" oor:op="fuse"><value>{value}</value></prop></item>'
        for group, name, value in _SETTINGS
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        '<?xml version="1.0" encoding="UTF-8"?>'
        f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>',
        encoding="utf-8",
    )
