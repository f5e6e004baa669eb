"""Tables A-1 to A-4: one FERC line through the decision tree."""

from workbook_builder.methods.acos import tree
from workbook_builder.methods.acos.charges import CATEGORIES, PERCENT
from workbook_builder.model.book import Book
from workbook_builder.model.checks import CLEAR
from workbook_builder.model.functions import any_of, entered, smallest, sum_of, total, when
from workbook_builder.model.tables import ONE, Block, Line
from workbook_builder.model.units import DOLLARS

_NO_RATIO = (
    "A column that reaches Allocate has no peak ratio, so all of its cost is shown as Local. "
    "That split is not a result: enter the ratio."
)


def line_table(book: Book, number: int, ferc_line: str) -> None:
    table = book.table(
        f"a{number}",
        f"Cost allocation example: {ferc_line}",
        name=f"Table A-{number}",
        part="Appendix A",
        description="Change an answer (1 is Yes, 0 is No) and the category and the split follow.",
        group="Line costs",
    )
    table.remarks += tree.QUESTIONS
    file = f"table-a{number}"
    answers = table.across(tree.FUNCTIONS, "Decision tree", file=file)
    for_line = tree.ask_of_lines(answers, "one answer for all six functions", ONE)
    path = table.across(tree.FUNCTIONS, "The path taken")
    outcome = tree.walk(answers, path, for_line, "the answer for each function")

    split = table.across(tree.FUNCTIONS, "Split", file=file)
    cost = split.input("cost", "Line cost", DOLLARS, "the embedded cost study")
    percent = _percentages(book, split, outcome)
    amount = {
        key: split.line(f"amount.{key}", f"{name} cost", cost * percent[key], DOLLARS)
        for key, name in CATEGORIES.items()
    }
    excluded = amount["local"] * outcome.excludable
    split.line("exclude_from_buyback", "Exclude from buyback", excluded, DOLLARS)
    book.checks.agree(
        f"conserved.{table.key}",
        f"{table.name}: the categories add to the line's cost",
        sum_of(*map(total, amount.values())),
        total(cost),
        DOLLARS,
    )


def _percentages(book: Book, split: Block, outcome: tree.Outcome) -> dict[str, Line]:
    peak_ratio = split.input(
        "cp_to_ncp_ratio",
        "Peak ratio",
        PERCENT,
        "coincident over non-coincident peak at that voltage level; needed for Allocate",
        optional=True,
        group="Peak ratios",
    )
    reaches = outcome.reaches
    given = when(any_of(reaches["allocate"].equals(0), entered(peak_ratio)), 1, 0)
    in_order = split.line("ratio_entered", "Ratio entered where needed", given, CLEAR)
    book.checks.caution(
        f"ratio.{split.table.key}",
        f"{split.table.name}: every Allocate column has a peak ratio",
        smallest(*in_order.singles()).equals(1),
        _NO_RATIO,
    )
    shares = {
        "shared": reaches["shared"] + reaches["allocate"] * peak_ratio,
        "local": reaches["local"] + reaches["allocate"] * (1 - peak_ratio),
        "customer": reaches["customer"],
        "general": reaches["general"],
    }
    return {
        key: split.line(f"percent.{key}", f"Percent to {name}", shares[key], PERCENT)
        for key, name in CATEGORIES.items()
    }
