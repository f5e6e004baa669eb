"""The child's end of process.py: loads one engine and recalculates files on request."""

import gc
import json
import logging
import os
import shutil
import threading
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue
from typing import TextIO

from workbook_builder.recalc.process import kill_tree
from workbook_builder.recalc.results import Progress, Results

_PROGRESS_SECONDS = 0.5
_LONGEST_REASON = 200
_Send = Callable[[str, object], None]


def serve(name: str, scratch: str) -> None:
    """Answer requests until killed. Python's slow tidying at exit never runs."""
    gc.disable()
    logging.disable()
    send = partial(_send, _take_stdout())
    lines = _take_stdin()
    engine = import_module(f"workbook_builder.recalc.{name}_engine")
    requests: SimpleQueue[Path] = SimpleQueue()
    threading.Thread(target=_listen, args=(lines, requests, scratch), daemon=True).start()
    gc.freeze()
    while True:
        path = requests.get()
        try:
            results: Results = engine.recalculate(path, Path(scratch), _now_and_then(send))
        except Exception as error:
            send("failure", _reason(error))
        else:
            send("results", [(*cell, result) for cell, result in results.items()])
        gc.collect()


def _take_stdin() -> TextIO:
    """Windows can stall an import while a thread reads stdin, and an engine may import late."""
    lines = os.fdopen(os.dup(0), encoding="ascii")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    return lines


def _take_stdout() -> TextIO:
    """Keep stdout for answers, and send whatever a library prints to the log."""
    answers = os.fdopen(os.dup(1), "w", encoding="ascii")
    os.dup2(2, 1)
    return answers


def _send(answers: TextIO, kind: str, content: object) -> None:
    print(json.dumps([kind, content]), file=answers, flush=True)


def _listen(lines: TextIO, requests: SimpleQueue[Path], scratch: str) -> None:
    """Queue requests. Stdin closes when the parent dies, however it dies, and then so do we."""
    for line in lines:
        requests.put(Path(json.loads(line)))
    shutil.rmtree(scratch, ignore_errors=True)
    kill_tree(os.getpid())
    os._exit(0)


def _now_and_then(send: _Send) -> Progress:
    """Progress that is sent at intervals, and at the end unless the run was too short for any."""
    started = last = time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal last
        now = time.monotonic()
        if now - last >= _PROGRESS_SECONDS or (done == total and last > started):
            last = now
            send("progress", (done, total))

    return report


def _reason(error: Exception) -> str:
    text = error.strerror if isinstance(error, OSError) and error.strerror else str(error)
    return " ".join(text.split())[:_LONGEST_REASON] or type(error).__name__
