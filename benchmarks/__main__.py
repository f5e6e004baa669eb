"""`python -m benchmarks [RUNS]` prints the tables of docs/performance.md."""

import os
import platform
import sys
import sysconfig
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.large_study import write_study
from benchmarks.many_classes import write_repeated
from benchmarks.measuring import Command, measure, paired, typical
from benchmarks.year_of_hours import write_prices
from workbook_builder.recalc.libreoffice_engine import write_profile
from workbook_builder.recalc.soffice import find_soffice

STOCK_FORMULAS = (
    "import sys, formulas; formulas.ExcelModel().loads(sys.argv[1]).finish().calculate()"
)
FIRST_DAY = date(2018, 1, 1)
Row = tuple[str, ...]


class Benchmarks:
    def __init__(self, scratch: Path, runs: int) -> None:
        self.scratch, self.runs = scratch, runs
        self.program = Path(sysconfig.get_path("scripts"), "workbook-builder")
        self.prices = scratch / "prices.csv"
        write_prices(self.prices, FIRST_DAY, FIRST_DAY + timedelta(days=365))
        for name, lines in (("study-20", 20), ("study-200", 200)):
            write_study(scratch / name, lines, 10)
        for name, times in (("classes-10", 1), ("classes-100", 10)):
            write_repeated(scratch / name, "pseg-2023", times)

    def build(self, case: str | Path, engine: str, *more: str | Path) -> Command:
        return [self.program, "build", case, "--out", self.scratch, "--engine", engine, *more]

    def hours(self, days: int, engine: str) -> Command:
        period = ["--from", str(FIRST_DAY), "--to", str(FIRST_DAY + timedelta(days))]
        return self.build("rge-supply", engine, "--prices", self.prices, *period)

    def against_baselines(self) -> Iterator[Row]:
        yield "Command", "Cost", "Baseline", "Its cost", "Time ratio", "Target"
        profile = self.scratch / "profile"
        write_profile(profile)
        convert = [
            f"-env:UserInstallation={profile.as_uri()}",
            "--headless",
            "--convert-to",
            "xlsx",
        ]
        for case in ("reco-2026", "pseg-2023"):
            file = self.scratch / f"{case}.xlsx"
            stock: Command = [sys.executable, "-c", STOCK_FORMULAS, file]
            office: Command = [find_soffice(), *convert, "--outdir", self.scratch / "office", file]
            measure(self.build(case, "fast"))
            measure(office)  # its first start also sets up the profile
            for engine, baseline, name, target in (
                ("formulas", stock, "stock `formulas`", "0.75"),
                ("fast", office, "LibreOffice", "1.0"),
            ):
                ours, theirs, ratio = paired(self.build(case, engine), baseline, self.runs)
                command = f"`build {case} --engine {engine}`"
                yield command, str(ours), name, str(theirs), f"{ratio.seconds:.2f}", target

    def growth(self) -> Iterator[Row]:
        yield "Ten times the", "Engine", "Before", "After", "Time ratio", "Memory ratio"
        for engine in ("fast", "formulas"):
            sizes = {
                "classes (PSE&G, 10 to 100)": ("classes-10", "classes-100"),
                "lines (study of 10 classes, 20 to 200)": ("study-20", "study-200"),
            }
            commands = {
                label: [self.build(self.scratch / name, engine) for name in names]
                for label, names in sizes.items()
            }
            commands["hours (RG&E, 36 days to 365)"] = [self.hours(n, engine) for n in (36, 365)]
            for label, (small, large) in commands.items():
                after, before, ratio = paired(large, small, min(self.runs, 3))
                ratios = f"{ratio.seconds:.1f}", f"{ratio.megabytes:.1f}"
                yield label, engine, str(before), str(after), *ratios

    def others(self) -> Iterator[Row]:
        yield "Command", "Cost", "Target"
        grid = ["--vary", "A/2a/2026=10:15:100", "--vary", "19/summer/pjm_base=200:400:100"]
        sweep: Command = [
            self.program,
            "sweep",
            "reco-2026",
            *grid,
            "--out",
            self.scratch / "s.csv",
        ]
        commands: dict[str, tuple[Command, str]] = {
            "`--help`": ([self.program, "--help"], "0.3 s"),
            "`list`": ([self.program, "list"], "0.3 s"),
            "`sweep reco-2026`, 10,000 scenarios": (sweep, "5 s"),
            "`build --all`": (self.build("--all", "formulas"), ""),
        }
        for label, (command, target) in commands.items():
            yield label, str(typical([measure(command) for _ in range(self.runs)])), target


def main(runs: int) -> None:
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"Python {platform.python_version()}, {machine}")
    with TemporaryDirectory() as scratch:
        benchmarks = Benchmarks(Path(scratch), runs)
        for table in (benchmarks.against_baselines, benchmarks.growth, benchmarks.others):
            for number, row in enumerate(table()):
                text = f"| {' | '.join(row)} |"
                print(text if number else f"\n{text}\n{'|---' * len(row)}|", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 5)
