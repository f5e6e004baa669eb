"""The `explain`, `verify` and `import` commands."""

from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from workbook_builder.cases.bundled import CASE_FILE, is_case_name
from workbook_builder.cli import usage
from workbook_builder.cli.options import Commands, add_command, add_engine
from workbook_builder.cli.progress import progress_bar
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.reporting import Report


def add_explain(commands: Commands) -> None:
    parser = add_command(commands, "explain", _explain)
    parser.add_argument("source", metavar="CASE|FILE", help=usage.CASE_OR_WORKBOOK)
    parser.add_argument(
        "target",
        nargs="+",
        metavar="KEY|CELL|WORDS",
        help='a key such as A/20/total, an address such as "Table 3!D5", or words or a value '
        "to search for",
    )
    parser.add_argument(
        "--depth", type=int, default=3, metavar="N", help="how many steps to show (default: 3)"
    )
    parser.add_argument(
        "--dependents",
        action="store_true",
        help="show the cells that use this one, rather than those that it uses",
    )


def _explain(args: Namespace) -> Report:
    from workbook_builder.cases.loading import load
    from workbook_builder.review.explaining.explain import explain
    from workbook_builder.review.opening import is_workbook

    source = Path(args.source) if is_workbook(args.source) else load(args.source)
    return explain(source, " ".join(args.target), args.depth, args.dependents)


def add_verify(commands: Commands) -> None:
    parser = add_command(commands, "verify", _verify)
    parser.add_argument(
        "workbook", type=Path, metavar="FILE.xlsx", help="a workbook that `build` made"
    )
    add_engine(parser)
    parser.add_argument(
        "--junit",
        type=Path,
        metavar="FILE",
        help="also save the result as a JUnit .xml file, for automated tests",
    )


def _verify(args: Namespace) -> Report:
    from workbook_builder.recalc import open_engine

    _refuse_case(args.workbook)
    with (
        progress_bar("Recalculating", "step") as progress,
        open_engine(args.engine, progress) as engine,
    ):
        # The engine is started first, so that it warms up during this import.
        from workbook_builder.review.auditing.verify import verify

        return verify(args.workbook, engine, args.junit)


def add_import(commands: Commands) -> None:
    parser = add_command(commands, "import", _import)
    parser.add_argument(
        "workbook", type=Path, metavar="FILE.xlsx", help="a workbook that `build` made"
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help=usage.NEW_FOLDER)


def _import(args: Namespace) -> Report:
    from workbook_builder.review.auditing.importing import import_workbook

    _refuse_case(args.workbook)
    return import_workbook(args.workbook, args.folder)


def _refuse_case(workbook: Path) -> None:
    """Most other commands take a case, so one is easily given where its workbook is needed."""
    with suppress(OSError):  # reading the file reports that
        is_case = (workbook / CASE_FILE).is_file() or is_case_name(str(workbook))
        if is_case and not workbook.is_file():
            remedy = "Give the .xlsx file that `workbook-builder build` makes from it."
            raise InputError(Problem(str(workbook), "this is a case, not a workbook", remedy))
