"""The `workbook-builder` command. Each command imports what it needs only when it runs."""

import errno
import io
import json
import os
import re
import sys
from argparse import RawDescriptionHelpFormatter
from collections.abc import Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import asdict
from pathlib import Path

from workbook_builder.cli import auditing, build, cases, comparing, peak_shares, usage
from workbook_builder.cli.memory import collect_seldom
from workbook_builder.cli.options import Parser
from workbook_builder.cli.read import add_read
from workbook_builder.cli.report import add_report
from workbook_builder.cli.solve import add_solve
from workbook_builder.cli.terminal import for_stream
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.release import RELEASE
from workbook_builder.common.reporting import Report, one_line

OK, DIFFERENCE, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # otherwise the process is the caller's
        collect_seldom()
    words = sys.argv[1:] if argv is None else list(argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # an old console has no ¢
    try:
        _refuse_typeset_options(words)
        args = _parser().parse_args(words)
        with redirect_stdout(sys.stderr):  # what a package's method prints would spoil the JSON
            report: Report = args.run(args)
        if args.json:
            _print(json.dumps(report.data, indent=2, allow_nan=False))
        else:
            _print(for_stream(str(report), sys.stdout))
    except InputError as error:
        return _refuse(error, as_json="--json" in words)
    except KeyboardInterrupt:
        print("Interrupted. No file is left half written.", file=sys.stderr)
        return INTERRUPTED
    return OK if report.ok else DIFFERENCE


def _refuse_typeset_options(words: Sequence[str]) -> None:
    """Word and Outlook turn two hyphens into a dash, and the option would pass for a name."""
    for word in words:
        found = re.fullmatch(r"-?[\u2013\u2014]-?([a-z][a-z-]{1,20})(=.*)?", word)
        if found and (found[2] or not Path(word).exists()):
            remedy = f"Type it with two hyphens, as --{found[1]}."
            raise InputError(Problem(word, "this option begins with a long dash", remedy))


def _parser() -> Parser:
    parser = Parser(prog=usage.PROGRAM, formatter_class=RawDescriptionHelpFormatter)
    parser.description, parser.epilog = usage.overview()
    parser.add_argument(
        "--version", action="version", version=f"%(prog)s {RELEASE}", help="show the release number"
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for add_command in (
        *(cases.add_list, build.add_build, cases.add_new, add_read, peak_shares.add_peak_shares),
        *(auditing.add_verify, auditing.add_import, auditing.add_explain, add_report),
        *(comparing.add_diff, comparing.add_tie_out, comparing.add_sweep, add_solve),
    ):
        add_command(commands)
    return parser


def _refuse(error: InputError, as_json: bool) -> int:
    if as_json:
        errors = [asdict(problem) for problem in error.problems]
        with suppress(InputError):  # the first error is the one to report, on stderr below
            _print(json.dumps({"ok": False, "errors": errors}, indent=2))
    text = "\n".join(map(one_line, f"Error: {error}".split("\n")))
    print(for_stream(text, sys.stderr), file=sys.stderr)
    return BAD_INPUT


def _print(text: str) -> None:
    try:
        print(text, flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exit would try again
        # A reader such as `head` has seen enough. Windows calls that an invalid argument.
        is_closed = isinstance(error, BrokenPipeError) or error.errno == errno.EINVAL
        if not is_closed:
            what = f"the report cannot be written ({error.strerror})"
            raise InputError(Problem("standard output", what, "Send it elsewhere.")) from error
