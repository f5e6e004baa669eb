"""The `report` command."""

from argparse import Namespace
from pathlib import Path

from workbook_builder.cli import usage
from workbook_builder.cli.options import (
    Commands,
    add_changes,
    add_command,
    add_engine,
    with_changes,
)
from workbook_builder.cli.progress import progress_bar
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.reporting import Report


def add_report(commands: Commands) -> None:
    parser = add_command(commands, "report", _report)
    parser.add_argument("source", metavar="CASE|FILE", help=usage.CASE_OR_WORKBOOK)
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FILE.html", help="the file to save the page as"
    )
    add_engine(parser)
    add_changes(parser)


def _report(args: Namespace) -> Report:
    from workbook_builder.recalc import open_engine

    with (
        progress_bar("Recalculating", "step") as progress,
        open_engine(args.engine, progress) as engine,
    ):
        # The engine is started first, so that it warms up during these imports.
        from workbook_builder.cases.loading import load
        from workbook_builder.review.opening import is_workbook
        from workbook_builder.webpage.report import report

        if not is_workbook(args.source):
            return report(with_changes(load(args.source), args), args.out, engine)
        if args.set or args.corrected:
            what = "a workbook is reported as it stands, without --set or --corrected"
            remedy = "Change its inputs in Excel, or make a case of it with `import`."
            raise InputError(Problem(args.source, what, remedy))
        return report(Path(args.source), args.out, engine)
