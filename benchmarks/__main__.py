"""`python -m benchmarks [SECTION...]` prints the tables of docs/performance.md."""

import argparse
import compileall
import os
import platform
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import workbook_builder
from benchmarks.measuring import Cost, Run, paired, typical
from benchmarks.workloads import Workloads

Row = tuple[str, ...]
MOST_GROWTH = 12
_GROWTH_HEADINGS = "Before", "After", "Time ratio", "Memory ratio", "Target"


def baselines(work: Workloads, runs: int) -> Iterator[Row]:
    yield "Command", "Cost", "Baseline", "Its cost", "Time ratio", "Target", "Goal beyond"
    for case in ("reco-2026", "pseg-2023"):
        file = work.built(case)
        for engine, baseline, name, target, goal in (
            ("formulas", work.stock_formulas(file), "stock `formulas`", 0.30, 0.20),
            ("fast", work.libreoffice(file), "LibreOffice", 0.45, 0.33),
        ):
            ours, theirs, ratio = paired(work.build(case, engine), baseline, runs)
            seconds = round(ratio.seconds, 2)
            limits = (_judged(f"{most:.2f}", seconds <= most) for most in (target, goal))
            command = f"`build {case} --engine {engine}`"
            yield command, str(ours), name, str(theirs), f"{seconds:.2f}", *limits


def build_growth(work: Workloads, runs: int) -> Iterator[Row]:
    yield "Ten times the", "Engine", *_GROWTH_HEADINGS, "Target for the larger"
    for engine, most_for_lines, most_for_hours in (
        ("fast", Cost(60), Cost(10)),
        ("formulas", None, Cost(10, 500)),
    ):
        classes = [work.build(work.classes(count), engine) for count in (10, 100)]
        lines = [work.build(work.study(count), engine) for count in (20, 200)]
        hours = [work.build("rge-supply", engine, *work.days(count)) for count in (36, 365)]
        for label, (small, large), most in (
            ("classes (PSE&G, 10 to 100)", classes, None),
            ("lines (study of 10 classes, 20 to 200)", lines, most_for_lines),
            ("hours (RG&E, 36 days to 365)", hours, most_for_hours),
        ):
            after, before, ratio = paired(large, small, runs)
            yield label, engine, *_growth(before, after, ratio), _against(after, most)


def commands(work: Workloads, runs: int) -> Iterator[Row]:
    yield "Command", "Cost", "Target"
    measured: list[tuple[str, Run, Cost | None]] = [
        ("`--help`", work.command("--help"), Cost(0.3)),
        ("`list`", work.command("list"), Cost(0.3)),
        ("`verify` of reco-2026, format 2", work.command("verify", work.built("reco-2026")), None),
        ("`verify` of reco-2026, format 1", work.command("verify", work.RECO_IN_FORMAT_1), None),
        ("`read` of a PDF of reco-2026", work.read("reco-2026"), Cost(30)),
        ("`solve reco-2026` for its winning bid", work.solve("reco-2026", "A/2a/2026"), None),
        ("`report reco-2026`", work.report("reco-2026"), None),
        ("`sweep reco-2026`, 10,000 scenarios", work.sweep(), Cost(5)),
        ("`build --all`", work.build("--all", "formulas"), None),
    ]
    for label, run, most in measured:
        cost = typical([run() for _ in range(runs)])
        yield label, str(cost), _against(cost, most)


def command_growth(work: Workloads, runs: int) -> Iterator[Row]:
    yield "Command", "Ten times the", *_GROWTH_HEADINGS
    for number, build in ((2, work.built), (1, work.built_in_format_1)):
        small, large = (
            work.command("verify", build("rge-supply", *work.days(count))) for count in (36, 365)
        )
        after, before, ratio = paired(large, small, runs)
        label = f"`verify`, format {number}"
        yield label, "hours (RG&E, 36 days to 365)", *_growth(before, after, ratio)
    cases = [work.classes(count) for count in (10, 100)]
    for label, (small, large) in {
        "`solve`": [work.solve(case, "A/1/2023") for case in cases],
        "`report`": [work.report(case) for case in cases],
        "`read`": [work.read(case) for case in cases],
    }.items():
        after, before, ratio = paired(large, small, runs)
        yield label, "classes (PSE&G, 10 to 100)", *_growth(before, after, ratio)


def _growth(before: Cost, after: Cost, ratio: Cost) -> Row:
    verdict = _judged(str(MOST_GROWTH), max(ratio.seconds, ratio.megabytes) <= MOST_GROWTH)
    return str(before), str(after), f"{ratio.seconds:.1f}", f"{ratio.megabytes:.1f}", verdict


def _against(cost: Cost, most: Cost | None) -> str:
    if not most:
        return ""
    target = f"{most.seconds:g} s" + f", {most.megabytes:g} MB" * bool(most.megabytes)
    fits = not most.megabytes or cost.megabytes <= most.megabytes
    return _judged(target, fits and cost.seconds <= most.seconds)


def _judged(target: str, is_met: bool) -> str:
    return f"{target}: {'met' if is_met else 'missed'}"


SECTIONS = {
    "baselines": baselines,
    "build-growth": build_growth,
    "commands": commands,
    "command-growth": command_growth,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "sections", nargs="*", metavar="SECTION", help=f"{', '.join(SECTIONS)} (default: all)"
    )
    parser.add_argument("--runs", type=int, default=3, metavar="N", help="of each row (default: 3)")
    parser.add_argument(
        "--growth-runs", type=int, default=1, metavar="N", help="of each row of growth (default: 1)"
    )
    args = parser.parse_args()
    if not set(args.sections) <= set(SECTIONS):
        parser.error(f"the sections are {', '.join(SECTIONS)}")
    if min(args.runs, args.growth_runs) < 1:
        parser.error("each row needs at least one run")
    # pip does this on installing a wheel, so the baselines' libraries have had it done.
    compileall.compile_dir(Path(workbook_builder.__file__).parent, quiet=1)
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"Python {platform.python_version()}, {machine}")
    with TemporaryDirectory() as scratch:
        work = Workloads(Path(scratch))
        for name in args.sections or SECTIONS:
            runs = args.growth_runs if name.endswith("growth") else args.runs
            for number, row in enumerate(SECTIONS[name](work, runs)):
                text = f"| {' | '.join(row)} |"
                print(text if number else f"\n{text}\n{'|---' * len(row)}|", flush=True)


if __name__ == "__main__":
    main()
