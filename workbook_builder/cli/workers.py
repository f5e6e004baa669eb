"""Runs jobs side by side, one process a core, none of which outlives the command."""

import os
import signal
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from multiprocessing import active_children, get_context, parent_process
from threading import Thread
from typing import TypeVar

from workbook_builder.cli.memory import collect_seldom
from workbook_builder.common.errors import InputError, Problem

_Result = TypeVar("_Result")
_MOST_WORKERS = 16


def run_together(
    jobs: Sequence[Callable[[], _Result]], progress: Callable[[int, int], None]
) -> list[Future[_Result]]:
    """Every job's outcome, in order, once all have finished."""
    workers = min(len(jobs), os.cpu_count() or 1, _MOST_WORKERS)
    with ProcessPoolExecutor(workers, get_context("spawn"), _follow_parent) as pool:
        try:
            outcomes = [pool.submit(_run, job) for job in jobs]
            for done, _ in enumerate(as_completed(outcomes), 1):
                progress(done, len(jobs))
        except KeyboardInterrupt:
            for worker in active_children():
                worker.terminate()
            raise
    if any(isinstance(outcome.exception(), BrokenProcessPool) for outcome in outcomes):
        what = "one of its processes was killed, perhaps for want of memory"
        raise InputError(Problem("The build", what, "Build the cases one at a time."))
    return outcomes


def _follow_parent() -> None:
    collect_seldom()
    sys.stdout = sys.stderr  # only the parent's report belongs on standard output
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C for all
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # unwinding removes unfinished files
    Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := parent_process():
        parent.join()
        os._exit(1)


def _run(job: Callable[[], _Result]) -> _Result:
    try:
        return job()
    except SystemExit:
        os._exit(1)  # the pool would catch it, and go on to the next job
