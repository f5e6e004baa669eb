"""The quick selection keeps up with the tests as they are added and renamed."""

import re

from tests.quick import CASE, FILES, TESTS
from tests.support import BUNDLED


def test_what_it_names_exists():
    assert CASE in BUNDLED
    assert [name for name in FILES if not (TESTS / name).is_file()] == []


def test_every_folder_has_a_quick_file_or_a_test_of_the_case():
    over_cases = re.compile(rf"parametrize\(.*(BUNDLED|{CASE})|each_case")
    files = list(TESTS.rglob("test_*.py"))
    reached = [path for path in files if over_cases.search(path.read_text(encoding="utf-8"))]
    reached += [TESTS / name for name in FILES]
    assert {path.parent for path in reached} == {path.parent for path in files}
