"""The `read` command."""

from argparse import Namespace
from pathlib import Path

from workbook_builder.cli import usage
from workbook_builder.cli.options import Commands, add_command
from workbook_builder.common.reporting import Report


def add_read(commands: Commands) -> None:
    parser = add_command(commands, "read", _run)
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="the filing: a text file, or a PDF whose text can be selected",
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help=usage.NEW_FOLDER)
    parser.add_argument(
        "--from",
        dest="source",
        required=True,
        metavar="CASE",
        help="a case that uses the same method, such as last year's",
    )
    parser.add_argument(
        "--year",
        type=int,
        help="the year in which the filing's rates begin, if that is later than the case's",
    )


def _run(args: Namespace) -> Report:
    from workbook_builder.api.read import read

    return read(args.file, args.folder, args.source, year=args.year)
