"""The `read` command."""

from argparse import Namespace
from pathlib import Path

from workbook_builder.cli.options import Commands, add_command
from workbook_builder.common.reporting import Report


def add_read(commands: Commands) -> None:
    parser = add_command(commands, "read", "make a case folder from a filing's PDF or text", _run)
    parser.add_argument("file", type=Path, metavar="FILE", help="a PDF with a text layer, or text")
    parser.add_argument("folder", type=Path, metavar="DIR", help="a folder that does not exist yet")
    parser.add_argument(
        "--from", dest="source", required=True, metavar="CASE", help="a case of the same method"
    )
    parser.add_argument(
        "--year", type=int, help="first roll CASE forward to the rates that start in this year"
    )


def _run(args: Namespace) -> Report:
    from workbook_builder.api.read import read

    return read(args.file, args.folder, args.source, year=args.year)
