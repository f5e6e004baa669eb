"""The `build` command."""

import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from pathlib import Path

from workbook_builder.cases.bundled import bundled_folders
from workbook_builder.cli import usage
from workbook_builder.cli.options import (
    Commands,
    add_changes,
    add_command,
    add_engine,
    add_meter_options,
    day,
    with_changes,
)
from workbook_builder.cli.progress import progress_bar
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.reporting import Report, make_report


def add_build(commands: Commands) -> None:
    parser = add_command(commands, "build", _run)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=usage.CASE)
    parser.add_argument(
        "--all", action="store_true", help="build every case that comes with the program"
    )
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("output"),
        metavar="DIR",
        help="the folder to save the workbook in (default: output)",
    )
    add_engine(parser)
    add_changes(parser)
    parser.add_argument(
        "--force",
        action="store_true",
        help="replace the workbook even if someone has saved changes to it",
    )
    hourly = parser.add_argument_group("options for cases that use hourly prices")
    hourly.add_argument(
        "--prices",
        type=Path,
        metavar="PATH",
        help="the hourly prices: a file, a folder or a zip file",
    )
    hourly.add_argument(
        "--usage", type=Path, metavar="PATH", help="a file of the customer's interval usage"
    )
    hourly.add_argument("--location", metavar="NAME", help="the zone or node whose prices to use")
    hourly.add_argument(
        "--from",
        dest="start",
        type=day,
        metavar="DATE",
        help="the first billing day, such as 2025-06-01",
    )
    hourly.add_argument(
        "--to", dest="end", type=day, metavar="DATE", help="the day after the last billing day"
    )
    hourly.add_argument(
        "--price-column",
        metavar="HEADING",
        help="the column that holds the price, if the file has more than one that might",
    )
    add_meter_options(hourly)


def _run(args: Namespace) -> Report:
    cases = _chosen(args)
    if len(cases) == 1:
        with progress_bar("Recalculating", "step") as progress:
            reports = [_build(cases[0], args, progress, is_alone=True)]
    else:
        reports = _build_together(cases, args)
    lines = "\n\n".join(map(str, reports)).split("\n")
    if args.out.suffix.casefold() == ".xlsx" and args.out.is_dir():
        lines += ["", f"Note: --out names a folder, so {args.out} is a folder and not a workbook."]
    if len(reports) > 1:
        failed = [report.data["case"] for report in reports if not report.ok]
        lines += [
            "",
            f"FAILED: {', '.join(failed)}" if failed else f"All {len(reports)} cases verified.",
        ]
    data = {"cases": [report.data for report in reports]}
    return make_report(all(report.ok for report in reports), data, lines)


def _chosen(args: Namespace) -> list[str | Path]:
    bundled = bundled_folders() if args.all else {}
    cases: list[str | Path] = [
        *bundled.values(),
        *(c for c in dict.fromkeys(args.cases) if c not in bundled),
    ]
    if not cases:
        remedy = "Name a case, or give --all. `workbook-builder list` shows the cases."
        raise InputError(Problem("workbook-builder build", "there is nothing to build", remedy))
    names = [Path(case).resolve().name.casefold() for case in cases]
    for case, name in zip(cases, names, strict=True):
        if names.count(name) > 1:
            what = "two cases have this name, and would share one workbook"
            raise InputError(Problem(str(case), what, "Build them apart, each with its own --out."))
    return cases


def _build(
    case: str | Path,
    args: Namespace,
    progress: Callable[[int, int], None] | None = None,
    is_alone: bool = False,
) -> Report:
    from workbook_builder.building.reference_process import ReferenceProcess
    from workbook_builder.recalc import open_engine

    # A process for the reference pays where a core is free, and pandas has yet to be loaded.
    is_apart = is_alone and "pandas" not in sys.modules
    # The children are started first, so that they warm up during these imports.
    with (
        open_engine(args.engine, progress) as engine,
        ReferenceProcess() if is_apart else nullcontext() as reference,
    ):
        from workbook_builder.building.build import build_case
        from workbook_builder.cases.loading import load
        from workbook_builder.cases.market_inputs import MarketOptions

        market = MarketOptions(**{name: getattr(args, name) for name in vars(MarketOptions())})
        loaded = with_changes(load(case, market), args)
        return build_case(loaded, args.out, engine, args.force, reference)


def _build_together(cases: list[str | Path], args: Namespace) -> list[Report]:
    """Bad input in one case does not stop the others."""
    from workbook_builder.cli.workers import run_together

    with progress_bar("Building", "case") as progress:
        builds = run_together([partial(_build, case, args) for case in cases], progress)
    errors = [error for build in builds if isinstance(error := build.exception(), InputError)]
    if errors:
        problems = [*dict.fromkeys(problem for error in errors for problem in error.problems)]
        finished = (build.result() for build in builds if not build.exception())
        outcomes = [f"{r.data['case']} {'was built' if r.ok else 'FAILED'}" for r in finished]
        raise InputError(
            *problems, aside=f"Of the other cases, {', '.join(outcomes)}." * bool(outcomes)
        )
    return [build.result() for build in builds]
