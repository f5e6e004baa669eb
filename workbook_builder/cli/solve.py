"""The `solve` command."""

from argparse import Namespace
from pathlib import Path

from workbook_builder.cli import usage
from workbook_builder.cli.options import (
    Commands,
    add_changes,
    add_command,
    assignments,
    with_changes,
)
from workbook_builder.common.reporting import Report


def add_solve(commands: Commands) -> None:
    parser = add_command(commands, "solve", _solve)
    parser.add_argument("case", metavar="CASE", help=usage.CASE_OR_WORKBOOK)
    parser.add_argument(
        "--for",
        dest="inputs",
        action="extend",
        nargs="+",
        required=True,
        metavar="KEY",
        help="the keys of the inputs to find",
    )
    targets = parser.add_mutually_exclusive_group(required=True)
    targets.add_argument(
        "--target",
        action="extend",
        nargs="+",
        default=[],
        metavar="KEY=VALUE",
        help="the results that those inputs must give",
    )
    targets.add_argument(
        "--against",
        type=Path,
        metavar="CSV",
        help="a table of such results, with the headings key and printed",
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="save the case, with the answer in it, as a new folder",
    )
    add_changes(parser)


def _solve(args: Namespace) -> Report:
    from workbook_builder.review.opening import open_case
    from workbook_builder.review.solving.solve import solve

    targets = assignments(args.target, "--target", "VALUE")
    case = with_changes(open_case(args.case), args)
    return solve(case, args.inputs, targets, args.against, args.out)
