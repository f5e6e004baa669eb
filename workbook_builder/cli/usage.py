"""What `--help` says of each command, and plain words for argparse's complaints."""

import re
import textwrap
from typing import NamedTuple

from workbook_builder.common.errors import did_you_mean

PROGRAM = "workbook-builder"
_WIDTH = 78


class Help(NamedTuple):
    summary: str
    detail: str
    examples: tuple[str, ...]


COMMANDS = {
    "list": Help(
        "list the cases that you can use by name",
        "These are the cases that come with the program, and those of installed packages.",
        ("list",),
    ),
    "build": Help(
        "make a case's Excel workbook, and verify it",
        "The workbook is recalculated, and compared with an independent calculation and with the "
        "figures that the filing prints. It is saved only if it passes.",
        ("build reco-2026", "build reco-2026 --set A/2a/2026=13.05 --out trial"),
    ),
    "new": Help(
        "copy a case into a folder that you can edit",
        "The folder holds the inputs as CSV tables, which Excel opens, and the settings in the "
        "text file case.toml.",
        ("new my-case --from reco-2026", "new reco-2027 --from reco-2026 --year 2027"),
    ),
    "read": Help(
        "make a case folder from a filing's PDF or text",
        "It checks what it has read against the filing's own arithmetic, and lists the figures "
        "that you need to look at.",
        ("read filing.pdf reco-2027 --from reco-2026 --year 2027",),
    ),
    "peak-shares": Help(
        "work out a class's on-peak shares from its interval load",
        "The shares are written into Tables 1 and 2 of the case folder.",
        ("peak-shares reco-2027 --class SC3 --usage sc3-load.csv",),
    ),
    "verify": Help(
        "check whether a workbook's formulas or inputs were changed",
        "It recalculates the workbook, lists the inputs that have been changed since it was "
        "built, and names each cell that is not as it should be. The file is not altered.",
        ("verify output/reco-2026.xlsx",),
    ),
    "import": Help(
        "make a case folder from the inputs in a workbook",
        "Use it to keep figures that were typed into the blue cells. Changes to formulas are "
        "not kept.",
        ("import output/reco-2026.xlsx my-case",),
    ),
    "explain": Help(
        "show how a number is calculated, or find its key",
        "Given a key or a cell's address, it shows the numbers behind that cell, step by step. "
        "Given words or a value, it lists the cells that match, with their keys.",
        ('explain reco-2026 "SC1 winter rate"', "explain reco-2026 E/winter.all.ex_sut/sc1"),
    ),
    "report": Help(
        "write a web page on which any number can be traced",
        "The page is one file that opens in a browser without a network, so it can be e-mailed.",
        ("report reco-2026 --out reco-2026.html",),
    ),
    "diff": Help(
        "compare two cases, and show which inputs moved each rate",
        "It lists the final rates that differ, each with its largest causes, and then the inputs "
        "and settings that differ.",
        ("diff reco-2019 reco-2026", "diff reco-2026 output/reco-2026.xlsx --check"),
    ),
    "tie-out": Help(
        "compare calculated figures with those that a filing prints",
        "A figure ties if it agrees with the print, allowing for the rounding of the filing's "
        "inputs. Where figures differ, the report shows where the difference starts.",
        ("tie-out reco-2019", "tie-out reco-2026 --against printed.csv"),
    ),
    "sweep": Help(
        "calculate the rates for many values of the inputs",
        "Each set of values is a scenario. The example tries winning bids of 11, 12, 13 and 14.",
        ("sweep reco-2026 --vary A/2a/2026=11:14:4",),
    ),
    "solve": Help(
        "find the inputs that give the results that you state",
        "The example finds the winning bid that gives SC1 a winter rate of 14.435 with tax.",
        ("solve reco-2026 --for A/2a/2026 --target E/winter.all.with_sut/sc1=14.435",),
    ),
}

CASE = "a case folder, or a name that `list` shows"
CASE_OR_WORKBOOK = "a case folder, a workbook, or a name that `list` shows"
NEW_FOLDER = "the folder to make; it must not exist yet"

_PURPOSE = (
    "Rebuilds an electric utility's rate filing as an Excel workbook with live formulas, and "
    "checks the workbook against an independent calculation and the filing's printed figures."
)
_TERMS = (
    "A CASE holds the inputs and settings of one filing. Give its folder, or a name that `list` "
    "shows. A KEY names one cell as table/row/column, such as A/2a/2026. To find a key, give "
    "`explain` a few words.",
    "The exit status is 0 if all is well, 1 if a check found a difference, and 2 if the command "
    "or one of its files could not be used.",
)

# argparse's wording, and ours. A complaint that matches none is passed on as it is.
_COMPLAINTS = (
    (
        r"the following arguments are required: COMMAND",
        f"say what to do. The commands are: {', '.join(COMMANDS)}",
    ),
    (r"the following arguments are required: (.*)", r"you must also give \1"),
    (r"one of the arguments (\S+) (\S+) is required", r"you must give either \1 or \2"),
    (r"argument (\S+): not allowed with argument (\S+)", r"you cannot give both \2 and \1"),
    (r"argument (\S+): expected (?:at least )?one argument", r"\1 needs a value after it"),
    (r"argument (\S+): invalid int value: (.*)", r"\1 needs a whole number, not \2"),
    (r"unrecognized arguments: =.*", "write KEY=VALUE with no space on either side of the ="),
    (r"unrecognized arguments: (-.*)", r"this command does not take \1"),
    (
        r"unrecognized arguments: (.*)",
        r"this command does not take \1. If a name has spaces in it, put it in double quotes",
    ),
    (r"argument (\S+): (.*)", r"\1: \2"),
)
_NO_SUCH_CHOICE = r"argument (\S+): invalid choice: '?(.*?)'? \(choose from (.*)\)"


def overview() -> tuple[str, str]:
    """The text above and below the list of commands."""
    examples = _examples(("list", "build reco-2026", "build --help"))
    return _filled(_PURPOSE), "\n\n".join([examples, *map(_filled, _TERMS)])


def of_command(name: str) -> tuple[str, str]:
    """The text above and below a command's options."""
    summary, detail, examples = COMMANDS[name]
    return _filled(f"{summary[0].upper()}{summary[1:]}. {detail}"), _examples(examples)


def in_plain_words(complaint: str) -> str:
    if found := re.fullmatch(_NO_SUCH_CHOICE, complaint):
        name, word, choices = found[1], found[2], found[3].replace("'", "")
        what = "there is no command" if name == "COMMAND" else f"{name} cannot be"
        return f"{what} {word!r}. {did_you_mean(word, choices.split(', '))}Choose one of: {choices}"
    for pattern, plain in _COMPLAINTS:
        if found := re.fullmatch(pattern, complaint):
            return found.expand(plain)
    return complaint


def _filled(paragraph: str) -> str:
    return textwrap.fill(paragraph, _WIDTH, break_on_hyphens=False)


def _examples(commands: tuple[str, ...]) -> str:
    heading = "examples:" if commands[1:] else "example:"
    return "\n".join([heading, *(f"  {PROGRAM} {command}" for command in commands)])
