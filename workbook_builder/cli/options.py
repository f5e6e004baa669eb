"""Arguments that several commands share."""

import argparse
from collections.abc import Callable, Sequence
from datetime import date
from typing import TYPE_CHECKING, NoReturn, TypeAlias

from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.reporting import Report

if TYPE_CHECKING:
    from workbook_builder.cases.case import LoadedCase

ENGINE_HELP = "what recalculates the workbook: formulas (the default), fast or libreoffice"


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(Problem(self.prog, message, f"See `{self.prog} --help`."))


Commands: TypeAlias = "argparse._SubParsersAction[Parser]"


def add_command(
    commands: Commands, name: str, summary: str, run: Callable[[argparse.Namespace], Report]
) -> Parser:
    # Without abbreviations, a flag added later cannot change what an old command line means.
    description = f"{summary[0].upper()}{summary[1:]}."
    parser = commands.add_parser(name, help=summary, description=description, allow_abbrev=False)
    parser.add_argument("--json", action="store_true", help="print the report as JSON")
    parser.set_defaults(run=run)
    return parser


def add_engine(parser: Parser) -> None:
    parser.add_argument("--engine", default="formulas", metavar="NAME", help=ENGINE_HELP)


def add_meter_options(group: "argparse._ActionsContainer") -> None:
    """How to read a file of interval usage."""
    group.add_argument("--usage-column", metavar="HEADING", help="where two columns could serve")
    group.add_argument("--meter", metavar="NAME", help="one meter of several, by name or number")
    group.add_argument(
        "--exports",
        choices=("ignore", "net"),
        help="whether to deduct energy sent to the grid; default: ignore",
    )
    group.add_argument(
        "--repeated-hour",
        choices=("split", "zero"),
        help="for a file with only one of November's two 01:00 hours",
    )


def add_changes(parser: Parser) -> None:
    parser.add_argument(
        "--corrected",
        action="store_true",
        help="apply every correction that the case's findings define",
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change an input for this run; may be repeated",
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
