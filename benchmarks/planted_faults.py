"""Plants seeded faults and honest edits in every bundled case, and counts what `verify` finds.

Run `python -m benchmarks.planted_faults`. A fault is found only if its own cell is named. Any
other cell that is named, downstream or not, is a false alarm. Exit status 1 for either.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.planting import Planter, Trial
from benchmarks.workbook_edits import through_libreoffice
from workbook_builder.cases.bundled import bundled_folders
from workbook_builder.common.reporting import Report, columns
from workbook_builder.recalc import Engine, open_engine
from workbook_builder.review.auditing.verify import verify


@dataclass
class Tally:
    """`planted` and `found` count faults by kind; `honest` counts workbooks with no fault."""

    planted: Counter[str] = field(default_factory=Counter)
    found: Counter[str] = field(default_factory=Counter)
    missed: list[str] = field(default_factory=list)
    false_alarms: list[str] = field(default_factory=list)
    honest: int = 0

    def add(self, trial: Trial, report: Report) -> None:
        file = trial.path.name
        named = {fault["cell"]: fault for fault in report.data["faults"]}
        self.honest += not (trial.planted or trial.listed)
        for place, kind in trial.planted.items():
            self.planted[kind] += 1
            if named.pop(place, None):
                self.found[kind] += 1
            else:
                self.missed.append(f"{file}: {kind} at {place}")
        for words, kind in trial.listed.items():
            self.planted[kind] += 1
            if any(words in warning for warning in report.data["warnings"]):
                self.found[kind] += 1
            else:
                self.missed.append(f"{file}: {kind} at {words}")
        self.false_alarms += [f"{file}: {fault}" for fault in named.values()]
        listed = {change["key"] for change in report.data["changed_inputs"]}
        self.missed += [f"{file}: change of {key}" for key in trial.changed - listed]
        self.false_alarms += [f"{file}: change of {key}" for key in listed - trial.changed]


def measure(trials: Sequence[Trial], scratch: Path, engine: Engine) -> Tally:
    """Take the steps that wait for LibreOffice, then verify every trial."""
    if jobs := {trial.path: trial.steps for trial in trials if trial.steps is not None}:
        through_libreoffice(jobs, scratch)
    tally = Tally()
    for trial in trials:
        tally.add(trial, verify(trial.path, engine))
    return tally


def _summary(tally: Tally, cases: int, workbooks: int) -> list[str]:
    rows = [[kind, str(number), str(tally.found[kind])] for kind, number in tally.planted.items()]
    return [
        *columns([["Fault", "Planted", "Found"], *rows], right=(1, 2), indent=0),
        *(f"MISSED {line}" for line in tally.missed),
        *(f"FALSE ALARM {line}" for line in tally.false_alarms),
        "",
        f"{cases} cases, {workbooks} workbooks ({tally.honest} with honest edits only): "
        f"{tally.planted.total()} planted, {tally.found.total()} found, "
        f"{len(tally.missed)} missed, {len(tally.false_alarms)} false alarms",
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(bundled_folders()))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--engine", default="fast")
    args = parser.parse_args()
    with TemporaryDirectory() as folder, open_engine(args.engine) as engine:
        scratch = Path(folder).resolve()
        planters = (Planter(name, args.seed, scratch) for name in args.cases)
        trials = [trial for planter in planters for trial in planter.every_trial()]
        tally = measure(trials, scratch, engine)
    print(*_summary(tally, len(args.cases), len(trials)), sep="\n")
    return 1 if tally.missed or tally.false_alarms else 0


if __name__ == "__main__":
    sys.exit(main())
