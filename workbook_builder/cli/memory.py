"""Python's garbage collector, tuned for a process that runs one command."""

import atexit
import gc


def collect_seldom() -> None:
    """Nearly all that a command makes lives until it ends, so searching it for garbage is waste."""
    gc.set_threshold(200_000, 20)
    atexit.register(gc.freeze)  # which spares the last search, at exit
