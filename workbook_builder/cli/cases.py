"""The `list` and `new` commands."""

from argparse import Namespace
from pathlib import Path

from workbook_builder.cases.bundled import build_command, describe_cases
from workbook_builder.cli.options import Commands, add_command
from workbook_builder.common.reporting import Report, columns, counted, make_report, warning_lines


def add_list(commands: Commands) -> None:
    add_command(commands, "list", "show the bundled cases, and those of installed packages", _list)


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
    parser = add_command(commands, "new", "make a case folder to edit", _new)
    parser.add_argument("folder", type=Path, metavar="DIR", help="a folder that does not exist yet")
    parser.add_argument(
        "--from", dest="source", required=True, metavar="CASE", help="the case to copy"
    )
    parser.add_argument(
        "--year", type=int, help="roll forward to the rates that start in this year"
    )


def _new(args: Namespace) -> Report:
    from workbook_builder.cases.loading import load
    from workbook_builder.cases.rolling import rolled_forward
    from workbook_builder.cases.saving import case_files
    from workbook_builder.files.writing import write_folder

    case = load(args.source)
    if args.year is not None:
        case = rolled_forward(case, args.year)
    files = case_files(case)
    write_folder(args.folder, files)
    lines = [f"Made {args.folder} from {case.name}, with {counted(len(files), 'file')}."]
    if case.stale:
        lines.append(
            f"{counted(len(case.stale), 'input')} were carried over. Each is stale until you "
            "change it, or mark it confirmed in sources.csv."
        )
    lines += warning_lines(case.correction_warnings)
    lines.append(f"Edit case.toml and the tables, then run: {build_command(args.folder)}")
    return make_report(
        True, {"folder": str(args.folder), "files": list(files), "stale": case.stale}, lines
    )
