"""Output that is whole or absent, and CSV that is safe to open in a spreadsheet."""

import errno
import hashlib
import os
import re
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from workbook_builder.common.errors import InputError, Problem

_LIKE_A_FORMULA = re.compile(r"'*\s*[-=+@]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(?:\.[0-9]+)?%?")
# Semicolons and tabs too, because Excel splits at them in some countries.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
_LONGEST_WAIT_SECONDS = 900
_CLOSE_OR_MOVE = "Close it if it is open in Excel, or choose a folder that you can write to."


def csv_text(rows: Iterable[Sequence[str | float | None]]) -> str:
    """CSV with numbers in full, and a `'` before text that could be taken for a formula."""
    return "".join(",".join(map(_csv_cell, row)) + "\n" for row in rows)


def csv_bytes(text: str) -> bytes:
    """UTF-8, with the mark that Excel needs in order to read anything beyond ASCII."""
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


class Staging:
    """Temporary files, one for each target and in the same order, that replace them together."""

    def __init__(self, targets: Sequence[Path]) -> None:
        self._targets = list(targets)
        self.paths = [_temporary(target) for target in targets]

    def publish(self) -> None:
        """Put every file in place or, if one cannot be, leave every target as it was."""
        for path, target in zip(self.paths, self._targets, strict=True):
            _require_replaceable(target)
            _flush(path)
        # Copied, not moved aside, so that a target is never absent if the run is killed.
        earlier = {
            target: shutil.copy2(target, _temporary(target))
            for target in self._targets
            if target.exists()
        }
        with ExitStack() as undo:
            for path, target in zip(self.paths, self._targets, strict=True):
                with _explaining_failure(target):
                    if target in earlier:
                        shutil.copymode(target, path)
                    path.replace(target)
                if target in earlier:
                    undo.callback(os.replace, earlier[target], target)
                else:
                    undo.callback(target.unlink)
            undo.pop_all()


@contextmanager
def staged(targets: Sequence[Path]) -> Iterator[Staging]:
    """Write to `Staging.paths`, then call `Staging.publish()`; until then no target changes.

    Another run that wants any of the same targets waits until this block ends.
    """
    targets = [Path(os.path.realpath(path)) if path.is_symlink() else path for path in targets]
    with _explaining_failure(*targets), _reserved(targets):
        staging = Staging(targets)
        for path, target in zip(staging.paths, targets, strict=True):
            _require_replaceable(target)
            path.touch()  # finds a read-only folder before the work is done, not after
            path.unlink()
        yield staging


def write_file(path: Path, data: bytes) -> None:
    """Write one file, keeping the earlier one whole if that fails."""
    with staged([path]) as staging:
        staging.paths[0].write_bytes(data)
        staging.publish()


def write_folder(path: Path, files: Mapping[str, str]) -> None:
    """Make a new folder with all of these text files in it, or make nothing."""
    with _explaining_failure(path), _reserved([path]):
        if os.path.lexists(path):
            remedy = "Choose a new name, or move what is there out of the way."
            raise InputError(Problem(str(path), "this already exists", remedy))
        folder = _temporary(path)
        folder.mkdir()
        for name, text in files.items():
            file = folder / name
            if not file.resolve().is_relative_to(folder.resolve()):
                what = f"{name!r} would be outside the folder"
                raise InputError(Problem(str(path), what, "Use a plain file name."))
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(csv_bytes(text) if file.suffix == ".csv" else text.encode())
            _flush(file)
        folder.rename(path)


def _csv_cell(value: str | float | None) -> str:
    if value is None:
        return ""
    if not isinstance(value, str):
        return repr(float(value) or 0.0).removesuffix(".0")
    if _LIKE_A_FORMULA.match(value) and not _NEGATIVE_NUMBER.fullmatch(value):
        value = "'" + value
    return '"' + value.replace('"', '""') + '"' if _NEEDS_QUOTES.search(value) else value


def _temporary(target: Path) -> Path:
    return target.parent / f"unfinished-{secrets.token_hex(4)}-{target.name}"


def _remove_temporaries(target: Path) -> None:
    ours = re.compile(rf"unfinished-[0-9a-f]{{8}}-{re.escape(target.name)}")
    for path in target.parent.glob("unfinished-*"):
        if ours.fullmatch(path.name):
            with suppress(OSError):  # one that is still open is left for the next run
                if path.is_dir():
                    shutil.rmtree(path)
                else:
                    path.unlink()


@contextmanager
def _reserved(targets: Sequence[Path]) -> Iterator[None]:
    """Hold the targets' locks, and clear their temporaries both before and after."""
    from filelock import FileLock, Timeout  # slow to import, and most commands write nothing

    with ExitStack() as stack:
        # Always in one order, so that two runs cannot each wait for the other.
        for lock, target in sorted({_lock_path(target): target for target in targets}.items()):
            try:
                stack.enter_context(FileLock(lock, timeout=_LONGEST_WAIT_SECONDS))
            except Timeout as error:
                remedy = "Let it finish or stop it, then try again."
                problem = Problem(str(target), "another run is still writing this", remedy)
                raise InputError(problem) from error
        for target in targets:
            target.parent.mkdir(parents=True, exist_ok=True)
            _remove_temporaries(target)
            stack.callback(_remove_temporaries, target)
        yield


def _lock_path(target: Path) -> Path:
    """Outside the output folder, and a user's own, since others could not open it."""
    user = os.environ.get("USER", "")
    identity = os.fsencode(f"{user}:{os.path.realpath(target)}".casefold())
    digest = hashlib.sha256(identity).hexdigest()[:24]
    return Path(tempfile.gettempdir(), f"workbook-builder-{digest}.lock")


def _require_replaceable(target: Path) -> None:
    where = str(target)
    if target.exists() and not target.is_file():
        what = "a folder or device has this name"
        raise InputError(Problem(where, what, "Move it, or write somewhere else."))
    for program, name in (("Excel", f"~${target.name}"), ("LibreOffice", f".~lock.{target.name}#")):
        if target.exists() and (target.parent / name).exists():
            remedy = f"Close it and try again. If it is not open, delete {name} from its folder."
            raise InputError(Problem(where, f"the file is open in {program}", remedy))
    if target.exists() and not os.access(target, os.W_OK):
        remedy = "Make it writable, or write somewhere else."
        raise InputError(Problem(where, "the file is read-only", remedy))


def _flush(path: Path) -> None:
    """Reach the disk before the rename does; some disks report only now that they are full."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


@contextmanager
def _explaining_failure(*targets: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            cause, remedy = "the disk is full", "Free some space, or write to another disk."
        elif isinstance(error, PermissionError) or error.errno == errno.EROFS:
            cause, remedy = "it is open in another program or read-only", _CLOSE_OR_MOVE
        elif isinstance(error, FileExistsError | NotADirectoryError):
            cause, remedy = "part of its path is a file, not a folder", "Choose another folder."
        else:
            cause, remedy = error.strerror or str(error), "Try again, or choose another folder."
        what = f"it cannot be written ({cause}), so nothing was changed"
        raise InputError(Problem(" and ".join(map(str, targets)), what, remedy)) from error
