"""Runs an engine in a child process, so that its crashes, hangs and memory stay its own.

The parent writes one JSON path a line. The child (worker.py) answers with JSON lines of
[kind, content]: any number of "progress", then "results" or "failure".
"""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any, cast

from workbook_builder.common.errors import InputError, Problem
from workbook_builder.recalc.results import Progress, Results

_LONGEST_SILENCE_SECONDS = 300
# A long wait on a queue cannot be broken by Ctrl-C on Windows.
_WAIT_SECONDS = 0.2
_CHILD_ENVIRONMENT = {"TQDM_DISABLE": "1", "OPENBLAS_NUM_THREADS": "1", "PYTHONUTF8": "1"}
# The child imports from where its parent does; -P keeps the current folder out of that.
_CHILD_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[3:]; "
    "from workbook_builder.recalc.worker import serve; serve(*sys.argv[1:3])"
)


class EngineProcess:
    """The parent's end. A child that has been stopped is replaced at the next use."""

    def __init__(self, name: str, progress: Progress | None) -> None:
        self.name = name
        self._progress = progress
        self._child: _Child | None = _Child(name)

    def recalculate(self, path: Path) -> Results:
        child = self._child = self._child or _Child(self.name)
        try:
            child.send(path)
            kind, content = child.receive()
            while kind == "progress":
                if self._progress:
                    self._progress(*content)
                kind, content = child.receive()
            if kind != "results":
                raise InputError(self._problem(path, kind, content))
        except BaseException:
            # An answer left unread would be taken for the next file's.
            self.close()
            raise
        return {(sheet, cell): result for sheet, cell, result in content}

    def close(self) -> None:
        if self._child:
            self._child.stop()
            self._child = None

    def _problem(self, path: Path, kind: str, reason: str) -> Problem:
        if kind == "failure":
            what = f"could not recalculate this file ({reason})"
            remedy = "Check that it is a whole .xlsx workbook, or try another --engine."
        else:
            what = f"stopped before it finished ({reason})"
            remedy = "It may be short of memory. Run the command again, or try another --engine."
        return Problem(str(path), f"the {self.name} engine {what}", remedy)


class _Child:
    def __init__(self, name: str) -> None:
        self._scratch = Path(tempfile.mkdtemp(prefix="workbook-builder-"))
        self._log = self._scratch / "log"
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _CHILD_PROGRAM, name, self._scratch, *sys.path],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=os.environ | _CHILD_ENVIRONMENT,
                start_new_session=True,
            )
        self._requests = cast(IO[bytes], self._process.stdin)
        self._lines: SimpleQueue[bytes] = SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def send(self, path: Path) -> None:
        # If the child is dead, receive() says so.
        with suppress(OSError):
            self._requests.write(json.dumps(str(path.absolute())).encode() + b"\n")
            self._requests.flush()

    def receive(self) -> tuple[str, Any]:
        """The child's next message, or "stopped" and the reason."""
        deadline = time.monotonic() + _LONGEST_SILENCE_SECONDS
        while time.monotonic() < deadline:
            try:
                line = self._lines.get(timeout=_WAIT_SECONDS)
            except Empty:
                continue
            if not line.endswith(b"\n"):
                return "stopped", self._last_words()
            kind, content = json.loads(line)
            return kind, content
        return "stopped", f"no answer for {_LONGEST_SILENCE_SECONDS} seconds"

    def stop(self) -> None:
        kill_tree(self._process.pid)
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._requests.close()
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _listen(self) -> None:
        with cast(IO[bytes], self._process.stdout) as answers:
            for line in answers:
                self._lines.put(line)
        self._lines.put(b"")

    def _last_words(self) -> str:
        lines = self._log.read_text("utf-8", errors="replace").strip().splitlines()
        return lines[-1] if lines else "it crashed or was killed"


def kill_tree(pid: int) -> None:
    """End an engine's process and all that it started, as LibreOffice is several processes."""
    with suppress(OSError):
        if sys.platform == "win32":
            command = ["taskkill", "/F", "/T", "/PID", str(pid)]
            subprocess.run(command, capture_output=True, check=False)
        else:
            os.killpg(pid, signal.SIGKILL)
