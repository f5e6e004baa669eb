"""Finds LibreOffice."""

import os
import shutil
from pathlib import Path

from workbook_builder.common.errors import InputError, Problem


def find_soffice() -> str:
    """The LibreOffice program, from PATH or from where its installers put it."""
    for candidate in ("soffice", "libreoffice", *_usual_places()):
        if found := shutil.which(str(candidate)):
            return found
    raise InputError(
        Problem(
            "--engine libreoffice",
            "LibreOffice is not installed, or not in its usual place",
            "Install it from libreoffice.org, add the folder that holds its soffice program "
            "to PATH, or use --engine formulas or --engine fast.",
        )
    )


def _usual_places() -> list[Path]:
    windows = [os.environ.get(name) for name in ("PROGRAMFILES", "PROGRAMFILES(X86)")]
    macos = ["/", os.environ.get("HOME")]
    return [
        *(Path(root, "LibreOffice/program/soffice.exe") for root in windows if root),
        *(
            Path(root, "Applications/LibreOffice.app/Contents/MacOS/soffice")
            for root in macos
            if root
        ),
        *Path("/opt").glob("libreoffice*/program/soffice"),
    ]
