"""The commands that compare: `diff`, `tie-out` and `sweep`."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from workbook_builder.cli import usage
from workbook_builder.cli.options import (
    Commands,
    add_changes,
    add_command,
    assignments,
    with_changes,
)
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.reporting import Report

_RANGE = "LOW:HIGH:STEPS"


def add_diff(commands: Commands) -> None:
    parser = add_command(commands, "diff", _diff)
    parser.add_argument("a", metavar="A", help=usage.CASE_OR_WORKBOOK)
    parser.add_argument("b", metavar="B", help="the case or workbook to compare with A")
    parser.add_argument(
        "--check", action="store_true", help="end with exit status 1 if anything differs"
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FILE.xlsx",
        help="also save a workbook that charts the causes of each rate's change",
    )


def add_tie_out(commands: Commands) -> None:
    parser = add_command(commands, "tie-out", _tie_out)
    parser.add_argument("case", metavar="CASE", help=usage.CASE_OR_WORKBOOK)
    parser.add_argument(
        "--against",
        type=Path,
        metavar="CSV",
        help="a table of printed figures, with the headings key and printed (default: the case's "
        "own published.csv)",
    )
    add_changes(parser)


def add_sweep(commands: Commands) -> None:
    parser = add_command(commands, "sweep", _sweep)
    parser.add_argument("case", metavar="CASE", help=usage.CASE_OR_WORKBOOK)
    scenarios = parser.add_mutually_exclusive_group(required=True)
    scenarios.add_argument(
        "--vary",
        action="append",
        default=[],
        metavar=f"KEY={_RANGE}",
        help="try STEPS evenly spaced values of an input, from LOW to HIGH; give it more than "
        "once to try every combination",
    )
    scenarios.add_argument(
        "--scenarios",
        type=Path,
        metavar="CSV",
        help="a table with a row for each scenario, and a column for each input, headed by its key",
    )
    parser.add_argument(
        "--output",
        action="append",
        default=[],
        metavar="KEY",
        help="a cell whose value to show; you may give several (default: the final rates)",
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help="save the results as a .csv file, or as an .xlsx file with a chart",
    )
    add_changes(parser)


def _diff(args: Namespace) -> Report:
    from workbook_builder.review.diffing.diff import diff
    from workbook_builder.review.opening import open_case

    a, b = (open_case(source, mislabelled=True) for source in (args.a, args.b))
    report = diff(a, b, args.out)
    return report if args.check else replace(report, ok=True, data=report.data | {"ok": True})


def _tie_out(args: Namespace) -> Report:
    from workbook_builder.review.opening import open_case
    from workbook_builder.review.tying.tie_out import tie_out

    return tie_out(with_changes(open_case(args.case), args), args.against)


def _sweep(args: Namespace) -> Report:
    from workbook_builder.review.destination import require_safe_destination
    from workbook_builder.review.opening import open_case
    from workbook_builder.review.sweeping.sweep import run_sweep
    from workbook_builder.review.sweeping.sweep_report import sweep_report

    ranges = _ranges(args.vary)
    case = with_changes(open_case(args.case), args)
    if args.out:
        require_safe_destination(args.out, [".csv", ".xlsx"], [case], args.scenarios)
    return sweep_report(run_sweep(case, ranges, args.scenarios, args.output), args.out)


def _ranges(texts: list[str]) -> dict[str, tuple[str, str, str]]:
    ranges, problems = {}, []
    for key, text in assignments(texts, "--vary", _RANGE).items():
        match text.split(":"):
            case [low, high, steps]:
                ranges[key] = (low, high, steps)
            case _:
                remedy = f"Write KEY={_RANGE}, such as {key}=8:12:5."
                problems.append(Problem(f"--vary {key}={text}", "this is not a range", remedy))
    if problems:
        raise InputError(*problems)
    return ranges
