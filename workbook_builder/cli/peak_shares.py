"""The `peak-shares` command."""

from argparse import Namespace
from pathlib import Path

from workbook_builder.cli.options import Commands, add_command, add_meter_options, day
from workbook_builder.common.reporting import Report


def add_peak_shares(commands: Commands) -> None:
    summary = "work out a class's shares in Tables 1 and 2 from its interval load"
    parser = add_command(commands, "peak-shares", summary, _run)
    parser.add_argument("folder", metavar="DIR", help="the case folder to write them into")
    parser.add_argument(
        "--class", dest="rate_class", required=True, metavar="CLASS", help="its name or key"
    )
    parser.add_argument(
        "--usage", type=Path, required=True, metavar="PATH", help="the class's interval load"
    )
    parser.add_argument(
        "--from", dest="start", type=day, metavar="DATE", help="default: the first whole month"
    )
    parser.add_argument(
        "--to", dest="end", type=day, metavar="DATE", help="the day after the last month"
    )
    add_meter_options(parser)


def _run(args: Namespace) -> Report:
    from workbook_builder.api.peak_shares import peak_shares

    options = ("start", "end", "usage_column", "meter", "exports", "repeated_hour")
    given = {name: getattr(args, name) for name in options}
    return peak_shares(args.folder, args.rate_class, args.usage, **given)
