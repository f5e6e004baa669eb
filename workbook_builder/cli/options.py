"""Arguments that several commands share."""

import argparse
from collections.abc import Callable, Sequence
from datetime import date
from typing import TYPE_CHECKING, NoReturn, TypeAlias

from workbook_builder.cli import usage
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.reporting import Report

if TYPE_CHECKING:
    from workbook_builder.cases.case import LoadedCase

ENGINE_HELP = (
    "the spreadsheet program that recalculates the workbook: formulas (the default), fast or "
    "libreoffice"
)


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        remedy = f"`{self.prog} --help` shows what to type, with an example."
        raise InputError(Problem(self.prog, usage.in_plain_words(message), remedy))


Commands: TypeAlias = "argparse._SubParsersAction[Parser]"


def add_command(
    commands: Commands, name: str, run: Callable[[argparse.Namespace], Report]
) -> Parser:
    parser = commands.add_parser(
        name,
        help=usage.COMMANDS[name].summary,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # so that a flag added later cannot change an old command's meaning
    )
    parser.description, parser.epilog = usage.of_command(name)
    parser.add_argument(
        "--json", action="store_true", help="print the report as JSON, for another program to read"
    )
    parser.set_defaults(run=run)
    return parser


def add_engine(parser: Parser) -> None:
    parser.add_argument("--engine", default="formulas", metavar="NAME", help=ENGINE_HELP)


def add_meter_options(group: "argparse._ActionsContainer") -> None:
    """How to read a file of interval usage."""
    group.add_argument(
        "--usage-column",
        metavar="HEADING",
        help="the column that holds the usage, if the file has more than one that might",
    )
    group.add_argument(
        "--meter",
        metavar="NAME",
        help="the name or number of the meter to use, if the file has several",
    )
    group.add_argument(
        "--exports",
        choices=("ignore", "net"),
        help="ignore energy sent to the grid (the default), or net it against usage",
    )
    group.add_argument(
        "--repeated-hour",
        choices=("split", "zero"),
        help="if the file has only one 01:00 hour on the day that clocks go back: split its usage "
        "between the two hours, or take the second as zero",
    )


def add_changes(parser: Parser) -> None:
    parser.add_argument(
        "--corrected",
        action="store_true",
        help="apply the corrections on the Findings sheet, where the filing disagrees with itself",
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change an input for this run only, as in A/2a/2026=13.05; you may give several",
    )


def with_changes(case: "LoadedCase", args: argparse.Namespace) -> "LoadedCase":
    """Apply the options of `add_changes`."""
    case = case.corrected() if args.corrected else case
    return case.changed(assignments(args.set, "--set", "VALUE")) if args.set else case


def assignments(texts: Sequence[str], flag: str, value_form: str) -> dict[str, str]:
    """The KEY=... texts of a repeated flag, by key."""
    found: dict[str, str] = {}
    problems = []
    for text in texts:
        key, equals, value = (part.strip() for part in text.partition("="))
        if not equals or not key:
            problems.append(
                Problem(f"{flag} {text}", "this is incomplete", f"Write KEY={value_form}.")
            )
        elif key.casefold() in map(str.casefold, found):
            problems.append(Problem(f"{flag} {text}", f"{key} is given twice", "Keep one."))
        found[key] = value
    if problems:
        raise InputError(*problems)
    return found


def day(text: str) -> date:
    from workbook_builder.common.errors import Unreadable
    from workbook_builder.files.dates import parse_date

    try:
        return parse_date(text)
    except Unreadable as error:
        raise argparse.ArgumentTypeError(str(error)) from None
