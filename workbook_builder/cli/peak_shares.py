"""The `peak-shares` command."""

from argparse import Namespace
from pathlib import Path

from workbook_builder.cli.options import Commands, add_command, add_meter_options, day
from workbook_builder.common.reporting import Report


def add_peak_shares(commands: Commands) -> None:
    parser = add_command(commands, "peak-shares", _run)
    parser.add_argument("folder", metavar="DIR", help="the case folder to write the shares into")
    parser.add_argument(
        "--class", dest="rate_class", required=True, metavar="CLASS", help="the class's name or key"
    )
    parser.add_argument(
        "--usage",
        type=Path,
        required=True,
        metavar="PATH",
        help="a file of the class's interval load",
    )
    parser.add_argument(
        "--from",
        dest="start",
        type=day,
        metavar="DATE",
        help="the first day of the first month to use (default: the file's first whole month)",
    )
    parser.add_argument(
        "--to", dest="end", type=day, metavar="DATE", help="the day after the last month to use"
    )
    add_meter_options(parser)


def _run(args: Namespace) -> Report:
    from workbook_builder.api.peak_shares import peak_shares

    options = ("start", "end", "usage_column", "meter", "exports", "repeated_hour")
    given = {name: getattr(args, name) for name in options}
    return peak_shares(args.folder, args.rate_class, args.usage, **given)
