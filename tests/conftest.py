import gc
import os
import shutil

import pytest
from hypothesis import settings

from tests.quick import is_quick

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# Reports wrap to the terminal, whose width must not decide whether a test passes.
os.environ["COLUMNS"] = "100"

# The cases and workbooks that tests share are millions of objects, too many to look over often.
gc.set_threshold(50_000, 10, 5)


@pytest.hookimpl(tryfirst=True)  # before -m chooses
def pytest_collection_modifyitems(items):
    for item in filter(is_quick, items):
        item.add_marker("quick")


def pytest_runtest_setup(item):
    if item.get_closest_marker("libreoffice") and not shutil.which("soffice"):
        if os.environ.get("CI"):
            pytest.fail("LibreOffice must be installed in CI")
        pytest.skip("LibreOffice is not installed")
