"""The commands that are measured, with the cases and files that each needs."""

import shutil
import sys
import sysconfig
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from tempfile import mkdtemp

from benchmarks.large_study import write_study
from benchmarks.many_classes import write_repeated
from benchmarks.measuring import Cost, Run, measure
from benchmarks.year_of_hours import write_prices
from tests.compatibility.release_1_0 import run_in_release
from tests.reading.documents import pdf, printed
from workbook_builder.cases.loading import load
from workbook_builder.model.evaluation import evaluate
from workbook_builder.recalc.libreoffice_engine import write_profile
from workbook_builder.recalc.soffice import find_soffice

_PROGRAM = Path(sysconfig.get_path("scripts"), "workbook-builder")
_STOCK = "import sys, formulas; formulas.ExcelModel().loads(sys.argv[1]).finish().calculate()"
_FIRST_DAY = date(2018, 1, 1)
_PSEG_CLASSES = 10


class Workloads:
    RECO_IN_FORMAT_1 = Path(__file__).parents[1] / "tests/fixtures/format-1/reco-2026.xlsx"

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch

    def classes(self, count: int) -> str:
        folder = self._scratch / f"classes-{count}"
        if not folder.exists():
            write_repeated(folder, "pseg-2023", count // _PSEG_CLASSES)
        return str(folder)

    def study(self, lines: int) -> str:
        folder = self._scratch / f"study-{lines}"
        write_study(folder, lines, 10)
        return str(folder)

    def days(self, count: int) -> list[str]:
        """The flags that give `rge-supply` a billing period of this length."""
        prices, end = self._scratch / f"prices-{count}.csv", _FIRST_DAY + timedelta(count)
        write_prices(prices, _FIRST_DAY, end)
        return ["--prices", str(prices), "--from", str(_FIRST_DAY), "--to", str(end)]

    def built(self, case: str, *flags: str) -> Path:
        out = self._new_folder()
        self.command("build", case, "--out", out, "--engine", "fast", *flags)()
        return out / f"{case}.xlsx"

    def built_in_format_1(self, case: str, *flags: str) -> Path:
        """By release 1.0, which is taken from the repository's history."""
        out = self._new_folder()
        words = ["build", case, "--out", out, "--engine", "fast", *flags]
        run_in_release(self._scratch, "-m", "workbook_builder", *words)
        return out / f"{case}.xlsx"

    def command(self, *words: str | Path) -> Run:
        return partial(measure, [_PROGRAM, *words])

    def build(self, case: str, engine: str, *flags: str) -> Run:
        return self.command("build", case, "--out", self._new_folder(), "--engine", engine, *flags)

    def report(self, case: str) -> Run:
        return self.command("report", case, "--out", self._scratch / "report.html")

    def sweep(self) -> Run:
        grid = ["--vary", "A/2a/2026=10:15:100", "--vary", "19/summer/pjm_base=200:400:100"]
        return self.command("sweep", "reco-2026", *grid, "--out", self._scratch / "sweep.csv")

    def solve(self, case: str, bid: str) -> Run:
        """Finds a bid that is a tenth higher than the case's, from the first rate that it moves."""
        loaded = load(case)
        values = evaluate(loaded.book, {**loaded.inputs, bid: loaded.inputs[bid] * 1.1})
        keys = (cell.key for cell in loaded.book.results)
        rate = next(key for key in keys if values[key] != loaded.values[key])
        return self.command("solve", case, "--for", bid, "--target", f"{rate}={values[rate]}")

    def read(self, case: str) -> Run:
        """Reads a PDF of all the case's tables."""
        folder = self._new_folder()
        (folder / "filing.pdf").write_bytes(pdf(printed(load(case))))
        words: list[str | Path] = ["read", folder / "filing.pdf", folder / "read", "--from", case]

        def run() -> Cost:
            # The status is 1 when some figure is left for a person to confirm.
            cost = measure([_PROGRAM, *words], statuses=(0, 1))
            shutil.rmtree(folder / "read")
            return cost

        return run

    def stock_formulas(self, file: Path) -> Run:
        return partial(measure, [sys.executable, "-c", _STOCK, file])

    def libreoffice(self, file: Path) -> Run:
        profile, out = self._new_folder(), self._new_folder()
        write_profile(profile)
        start = [find_soffice(), f"-env:UserInstallation={profile.as_uri()}", "--headless"]
        run = partial(measure, [*start, "--convert-to", "xlsx", "--outdir", str(out), str(file)])
        run()  # its first start also sets up the profile
        return run

    def _new_folder(self) -> Path:
        return Path(mkdtemp(dir=self._scratch))
