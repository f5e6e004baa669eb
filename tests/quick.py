"""What `pytest -m quick` runs: every test of the smallest bundled case, and a few quick files.

A test that runs over all the bundled cases thus joins in by itself.
"""

from pathlib import Path

TESTS = Path(__file__).parent
CASE = "reco-reconciliation"
# For the folders and layers that the case does not reach, or hardly does.
FILES = [
    "cases/test_decimal_mark.py",
    "files/test_grid.py",
    "files/test_numbers.py",
    "files/test_writing.py",
    "market/test_green_button.py",
    "market/test_price_layouts.py",
    "model/test_axes.py",
    "model/test_declarations.py",
    "model/test_evaluation.py",
    "reading/test_identity.py",
    "recalc/test_direct.py",
    "review/test_tie_out_limits.py",
    "review/test_verify_causes.py",
    "test_quick.py",
]
SLOW_TO_START = {"libreoffice", "browser", "formulon"}


def is_quick(test):
    needs = {*test.fixturenames, *test.keywords, *test.originalname.split("_")}
    if needs & SLOW_TO_START:
        return False
    return CASE in test.name or test.path.relative_to(TESTS).as_posix() in FILES
