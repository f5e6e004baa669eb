"""The walk in docs/price-a-bill.md runs on its sample files, and prints what the page shows."""

import re
import shlex
import shutil

from tests.support import ROOT, run


def test_each_command_prints_what_the_page_shows(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples" / "price-a-bill", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "price-a-bill.md").read_text(encoding="utf-8")
    steps = re.findall(r"```sh\n(.*?)\n```\n\n```text\n(.*?)```", page, re.DOTALL)
    assert len(steps) == page.count("```sh") > 0
    for command, shown in steps:
        status, out, err = run(*shlex.split(command)[1:])
        assert (status, err) == (0, ""), command
        for part in shown.split("...\n"):
            assert part in out.replace("\\", "/"), command
