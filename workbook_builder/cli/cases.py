"""The `list` and `new` commands."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from workbook_builder.cases.bundled import build_command, describe_cases
from workbook_builder.cli import usage
from workbook_builder.cli.options import Commands, add_command
from workbook_builder.common.reporting import (
    Report,
    columns,
    counted,
    first_few,
    make_report,
    warning_lines,
)

if TYPE_CHECKING:
    from workbook_builder.cases.reshaping import Reshaped

_MOST_DROPPED = 20


def add_list(commands: Commands) -> None:
    add_command(commands, "list", _list)


def _list(args: Namespace) -> Report:
    cases, problems = describe_cases()
    rows = [
        [
            case["case"],
            f"{case['utility']}: {case['title']}"
            + " (illustrative)" * case["illustrative"]
            + f" [package {case['package']}]" * bool(case["package"]),
        ]
        for case in cases
    ]
    warnings = [str(problem) for problem in problems]
    lines = [*columns(rows, indent=0), *(f"Warning: {warning}" for warning in warnings)]
    return make_report(True, {"cases": cases, "warnings": warnings}, lines)


def add_new(commands: Commands) -> None:
    parser = add_command(commands, "new", _new)
    parser.add_argument("folder", type=Path, metavar="DIR", help=usage.NEW_FOLDER)
    parser.add_argument(
        "--from",
        dest="source",
        required=True,
        metavar="CASE",
        help=f"the case to copy: {usage.CASE}",
    )
    next_filing = parser.add_mutually_exclusive_group()
    next_filing.add_argument(
        "--year",
        type=int,
        help="start a later year's filing, for the rates that begin in this year",
    )
    next_filing.add_argument(
        "--compliance",
        action="store_true",
        help="start the same year's compliance filing, which follows the auction",
    )


def _new(args: Namespace) -> Report:
    from workbook_builder.cases.loading import load
    from workbook_builder.cases.reshaping import Reshaped, reshaped
    from workbook_builder.cases.rolling import compliance_filing, rolled_forward
    from workbook_builder.cases.saving import case_files
    from workbook_builder.files.writing import write_folder

    if args.year is not None:
        made = Reshaped(rolled_forward(load(args.source), args.year), [], [])
    elif args.compliance:
        made = Reshaped(compliance_filing(load(args.source)), [], [])
    else:
        made = reshaped(args.source)
    case, files = made.case, case_files(made.case)
    write_folder(args.folder, files)
    data = {
        "folder": str(args.folder),
        "files": list(files),
        "stale": case.stale,
        "stale_settings": case.document.stale_settings,
        "blank": made.blank,
        "dropped": made.dropped,
        "warnings": case.correction_warnings,
    }
    lines = [f"Made {args.folder} from {case.name}, with {counted(len(files), 'file')}."]
    lines += _what_is_left(made)
    lines.append(f"Edit case.toml and the tables, then run: {build_command(args.folder)}")
    return make_report(True, data, lines)


def _what_is_left(made: "Reshaped") -> Iterator[str]:
    case = made.case
    if made.blank:
        cells = (case.book.inputs[key] for key in made.blank)
        names = (cell.line.block.file if cell.member else "" for cell in cells)
        files = ", ".join(dict.fromkeys(f"{name or 'other-inputs'}.csv" for name in names))
        yield f"You must fill in {counted(len(made.blank), 'blank input')}, in {files}."
    if made.dropped:
        yield "These were not copied, because the settings do not call for them:"
        yield from first_few([f"  {text}" for text in made.dropped], _MOST_DROPPED)
    if case.stale:
        yield (
            f"{counted(len(case.stale), 'input')} were carried over. Each is stale until you "
            "change it, or confirm it in the workbook or in sources.csv."
        )
    yield from case.not_final
    if not case.document.filing.docket and case.document.stale_settings:
        yield "When you have them, enter the docket and the date filed in case.toml."
    if settings := case.document.stale_settings:
        yield (
            f"These settings were carried over too: {', '.join(settings)}. Check each in "
            "case.toml, and then delete its name from the list stale_settings there."
        )
    yield from warning_lines(case.correction_warnings)
