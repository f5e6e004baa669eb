"""Times whole processes, and samples the memory of each with all its children."""

import subprocess
import time
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from threading import Event, Thread

import psutil

Command = Sequence[str | Path]
_SAMPLE_SECONDS = 0.05


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float = 0

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:,.0f} MB"


Run = Callable[[], Cost]


def measure(command: Command, statuses: Collection[int] = (0,)) -> Cost:
    finished, peaks = Event(), [0]
    start = time.perf_counter()
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:

        def sample() -> None:
            while not finished.wait(_SAMPLE_SECONDS if len(peaks) > 1 else 0.02):
                with suppress(psutil.Error):
                    family = [process, *process.children(recursive=True)]
                    peaks.append(sum(member.memory_info().rss for member in family))

        sampler = Thread(target=sample)
        sampler.start()
        _, errors = process.communicate()
        seconds = time.perf_counter() - start
        finished.set()
        sampler.join()
    if process.returncode not in statuses:
        raise RuntimeError(f"{' '.join(map(str, command))} failed:\n{errors.decode()}")
    return Cost(seconds, max(peaks) / 1e6)


def typical(costs: Sequence[Cost]) -> Cost:
    return Cost(median(c.seconds for c in costs), median(c.megabytes for c in costs))


def paired(ours: Run, baseline: Run, runs: int) -> tuple[Cost, Cost, Cost]:
    """Each side's median, and the medians of the pairs' ratios. The sides take turns."""
    pairs = [(ours(), baseline()) for _ in range(runs)]
    ratios = [Cost(a.seconds / b.seconds, a.megabytes / b.megabytes) for a, b in pairs]
    return typical([a for a, _ in pairs]), typical([b for _, b in pairs]), typical(ratios)
