"""The `solve` command."""

from argparse import Namespace
from pathlib import Path

from workbook_builder.cli.options import (
    Commands,
    add_changes,
    add_command,
    assignments,
    with_changes,
)
from workbook_builder.common.reporting import Report


def add_solve(commands: Commands) -> None:
    parser = add_command(commands, "solve", "find the inputs that give stated results", _solve)
    parser.add_argument("case", metavar="CASE", help="a bundled name, a case folder or a workbook")
    parser.add_argument(
        "--for",
        dest="inputs",
        action="extend",
        nargs="+",
        required=True,
        metavar="KEY",
        help="the inputs to find",
    )
    targets = parser.add_mutually_exclusive_group(required=True)
    targets.add_argument(
        "--target",
        action="extend",
        nargs="+",
        default=[],
        metavar="KEY=VALUE",
        help="the results that they must give",
    )
    targets.add_argument(
        "--against", type=Path, metavar="CSV", help="results under the headings key and printed"
    )
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="save the solved case as a new folder"
    )
    add_changes(parser)


def _solve(args: Namespace) -> Report:
    from workbook_builder.review.opening import open_case
    from workbook_builder.review.solving.solve import solve

    targets = assignments(args.target, "--target", "VALUE")
    case = with_changes(open_case(args.case), args)
    return solve(case, args.inputs, targets, args.against, args.out)
