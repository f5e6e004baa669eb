"""Calculates a built-in method's reference in a child process, while the workbook is written.

Loading pandas and calculating take about as long as the writing does. The child only saves time:
where it gives no answer, the case calculates its own reference, and any error shows there.
"""

import gc
import json
import os
import pickle
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from importlib import import_module
from threading import Thread
from typing import Any, Self

# The child imports from where its parent does; -P keeps the current folder out of that.
_CHILD_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
# A long wait for a thread cannot be broken by Ctrl-C on Windows.
_WAIT_SECONDS = 0.2


class ReferenceProcess:
    """Answers one question. Start it early, since it loads pandas until it is asked."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _CHILD_PROGRAM, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )
        self._exchange: Thread | None = None
        self._answer = b""

    def ask(self, module: str, inputs: Mapping[str, float], settings: Mapping[str, Any]) -> None:
        """Begin `calculate(inputs, settings)` of this module, and return at once."""
        question = pickle.dumps((module, inputs, settings))
        self._exchange = Thread(target=self._communicate, args=(question,), daemon=True)
        self._exchange.start()

    def answer(self) -> dict[str, float] | None:
        """The values by key, once they are ready. None if it was not asked, or failed."""
        while self._exchange and self._exchange.is_alive():
            self._exchange.join(_WAIT_SECONDS)
        with suppress(ValueError):
            return dict(json.loads(self._answer))
        return None

    def _communicate(self, question: bytes) -> None:
        with suppress(OSError):
            self._answer, _ = self._process.communicate(question)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        if self._exchange:
            self._exchange.join()
        else:
            self._communicate(b"")  # which closes the pipes


def serve() -> None:
    """The child's end. If the parent dies, stdin closes, and that ends the child too."""
    gc.disable()
    import_module("pandas")
    module, inputs, settings = pickle.load(sys.stdin.buffer)
    values = import_module(module).calculate(inputs, settings)
    print(json.dumps({key: float(value) for key, value in values.items()}), flush=True)
    os._exit(0)  # Python's own tidying is slow
