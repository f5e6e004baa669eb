import errno
import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from workbook_builder.common.errors import InputError
from workbook_builder.files import writing
from workbook_builder.files.writing import staged, write_file, write_folder

OLD = {"a.xlsx": "old", "a.csv": "old"}
NEW = {"a.xlsx": "new", "a.csv": "new"}
WRITER = """
import sys
from pathlib import Path
from workbook_builder.files.writing import staged
with staged([Path(name) for name in sys.argv[1:]]) as staging:
    for path in staging.paths:
        path.write_text("other")
    print("writing", flush=True)
    input()
    staging.publish()
"""


@pytest.fixture
def targets(tmp_path):
    for name, text in OLD.items():
        (tmp_path / name).write_text(text)
    return [tmp_path / name for name in OLD]


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def write_new(targets):
    with staged(targets) as staging:
        for path in staging.paths:
            path.write_text("new")
        staging.publish()


def start_writer(targets):
    command = [sys.executable, "-c", WRITER, *targets]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def test_publishing_replaces_every_file_and_leaves_nothing_else(targets, tmp_path):
    write_new(targets)
    assert contents(tmp_path) == NEW


def test_without_publishing_nothing_changes(targets, tmp_path):
    with staged(targets) as staging:
        assert [path.suffix for path in staging.paths] == [".xlsx", ".csv"]
        staging.paths[0].write_text("new")
    assert contents(tmp_path) == OLD


def test_folders_are_made_unless_a_file_is_in_the_way(tmp_path):
    path = tmp_path / "x" / "y" / "a.txt"
    write_file(path, b"new")
    assert contents(path.parent) == {"a.txt": "new"}
    with pytest.raises(InputError, match="part of its path is a file"):
        write_file(path / "b.txt", b"")
    with pytest.raises(InputError, match="a folder or device has this name"):
        write_file(path.parent, b"")


@pytest.mark.parametrize("first_existed", [True, False])
def test_a_file_that_cannot_be_replaced_undoes_the_rest(targets, monkeypatch, first_existed):
    def replace_unless_open(path, target):
        if target.name == "a.csv":
            raise PermissionError(errno.EACCES, "in use")
        os.replace(path, target)  # noqa: PTH105

    if not first_existed:
        targets[0].unlink()
    before = contents(targets[0].parent)
    monkeypatch.setattr(Path, "replace", replace_unless_open)
    with pytest.raises(InputError, match=r"a\.csv: .*Close it"):
        write_new(targets)
    assert contents(targets[0].parent) == before


@pytest.mark.parametrize("marker", ["~$a.xlsx", ".~lock.a.xlsx#"])
def test_a_workbook_opened_during_the_run_is_left_alone(targets, tmp_path, marker):
    with pytest.raises(InputError, match="is open in"), staged(targets) as staging:
        for path in staging.paths:
            path.write_text("new")
        (tmp_path / marker).touch()
        staging.publish()
    assert contents(tmp_path) == OLD | {marker: ""}


def test_a_read_only_folder_is_found_before_the_work(targets, monkeypatch):
    def refuse(path):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(Path, "touch", refuse)
    with pytest.raises(InputError, match="a folder that you can write to"), staged(targets):
        pytest.fail("the work began")


@pytest.mark.skipif(not find_spec("resource"), reason="needs a limit on file size")
def test_a_full_disk_keeps_the_earlier_file(targets, tmp_path):
    script = (
        "import resource, sys, pathlib; from workbook_builder.files.writing import write_file;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096));"
        "write_file(pathlib.Path(sys.argv[1]), bytes(10**5))"
    )
    command = [sys.executable, "-B", "-c", script, targets[0]]
    run = subprocess.run(command, capture_output=True, text=True)
    assert "(the disk is full), so nothing was changed. Free some space" in run.stderr
    assert contents(tmp_path) == OLD


def test_a_killed_run_harms_nothing_and_the_next_clears_up(targets, tmp_path):
    with start_writer(targets) as writer:
        assert writer.stdout.readline() == "writing\n"
        writer.kill()
    assert contents(tmp_path).items() > OLD.items()
    write_new(targets)
    assert contents(tmp_path) == NEW


def test_a_second_writer_waits_for_the_first(targets, tmp_path):
    with staged(targets) as staging:
        second = start_writer(targets[::-1])
        with pytest.raises(subprocess.TimeoutExpired):
            second.communicate("\n", timeout=1)
        for path in staging.paths:
            path.write_text("new")
        staging.publish()
        assert contents(tmp_path).items() >= NEW.items()
    second.communicate()
    assert contents(tmp_path) == dict.fromkeys(OLD, "other")


def test_waiting_for_another_run_ends_with_a_message(targets, tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "_LONGEST_WAIT_SECONDS", 0)
    with start_writer(targets) as writer:
        writer.stdout.readline()
        with pytest.raises(InputError, match="another run is still writing"):
            write_new(targets)
        writer.communicate("\n")
    assert contents(tmp_path) == dict.fromkeys(OLD, "other")


def test_a_new_folder_marks_only_the_csv_that_needs_it(tmp_path):
    write_folder(tmp_path / "case", {"a.csv": "a\n", "b.csv": "¢\n", "case.toml": "¢\n"})
    assert {path.name: path.read_bytes() for path in (tmp_path / "case").iterdir()} == {
        "a.csv": b"a\n",
        "b.csv": b"\xef\xbb\xbf\xc2\xa2\n",
        "case.toml": b"\xc2\xa2\n",
    }
    with pytest.raises(InputError, match="already exists"):
        write_folder(tmp_path / "case", {})


def test_a_folder_that_cannot_be_finished_is_not_made(tmp_path):
    with pytest.raises(InputError, match="outside the folder"):
        write_folder(tmp_path / "case", {"a.csv": "a", "../b.csv": "b"})
    assert contents(tmp_path) == {}
