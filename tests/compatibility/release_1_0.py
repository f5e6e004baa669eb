"""Release 1.0 itself, from this repository's history, and ways to judge what it wrote."""

import csv
import io
import math
import os
import re
import subprocess
import sys
import tarfile
from functools import cache

import pytest

from tests.support import ROOT

COMMIT = "3ffdc7e"


def from_history(*words):
    try:
        return subprocess.run(["git", *words], cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up(f"`git {' '.join(words)}` needs a clone with the whole history")


@cache
def documented(page, language):
    text = from_history("show", f"{COMMIT}:{page}").decode()
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE))


def run_in_release(scratch, *arguments):
    """Python, with the release that CI has installed in RELEASE_1_0, or else with its source."""
    if not (home := os.environ.get("RELEASE_1_0")):
        home = scratch / "release"
        with tarfile.open(fileobj=io.BytesIO(from_history("archive", COMMIT))) as archive:
            wanted = [m for m in archive if m.name.startswith(("workbook_builder", "templates"))]
            archive.extractall(home, wanted, filter="data")
    environment = os.environ | {"PYTHONPATH": str(home)}
    command = [sys.executable, *map(str, arguments)]
    result = subprocess.run(command, cwd=scratch, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


def index_of(text):
    """The rows of a cells.csv file, by key."""
    rows = csv.DictReader(io.StringIO(text.lstrip("\ufeff")))
    return {"/".join(filter(None, (r["table"], r["row"], r["column"]))): r for r in rows}


def assert_same_values(case, stored):
    """`stored` has what the release gave each key. A caution added since may light About's."""

    def is_same(found, wanted):
        if None in (found, wanted):
            return found is wanted
        return math.isclose(found, wanted, rel_tol=1e-9, abs_tol=1e-6)

    pairs = {key: (case[key], value) for key, value in stored.items() if key != "about/cautions"}
    assert {key: pair for key, pair in pairs.items() if not is_same(*pair)} == {}
