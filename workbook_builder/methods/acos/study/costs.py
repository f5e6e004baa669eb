"""From FERC lines to each class's cost by category.

The tree is walked once for a line in a function. Classes share its result, and differ in their
costs and peak ratios.
"""

from workbook_builder.methods.acos import tree
from workbook_builder.methods.acos.charges import CATEGORIES
from workbook_builder.methods.acos.layout import Parts
from workbook_builder.methods.acos.study.settings import (
    FUNCTION_FILES,
    LINE_HEADING,
    LINES_FILE,
    StudySettings,
)
from workbook_builder.model.book import Book
from workbook_builder.model.functions import sum_of, sumproduct
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, SHARE

TREE_PART, COSTS_PART = "Decision tree", "Costs"
EXCLUDED, ENTERED = "excluded", "entered"
_SUMS = CATEGORIES | {EXCLUDED: "Excluded from buyback", ENTERED: "Cost as entered"}
_LEVELS = {
    "transmission": "Transmission",
    "primary": "Primary",
    "secondary": "Secondary",
    "other": "Other customer",
}


def categorized_costs(book: Book, settings: StudySettings) -> Parts:
    """Each class's cost by category, with the EXCLUDED part of Local and the cost as ENTERED."""
    answers = _lines_table(book, settings)
    sorted_lines = {key: _tree_table(book, settings, key, answers) for key in tree.FUNCTIONS}
    peak_ratios = _ratios_table(book, settings)
    by_function = {
        key: _costs_table(book, settings, key, sorted_lines[key], peak_ratios[key.split("_")[0]])
        for key in tree.FUNCTIONS
    }
    table = book.table("categories", "Costs by category", name="Categories", part=COSTS_PART)
    sums = {}
    for key, name in _SUMS.items():
        block = table.across(settings.columns, name)
        rows = [
            block.line(f"{key}.{function}", f"{name}: {label}", by_function[function][key], DOLLARS)
            for function, label in tree.FUNCTIONS.items()
        ]
        sums[key] = block.line(key, f"{name}: all functions", sum_of(*rows), DOLLARS).totalled()
    for key, name in settings.columns.items():
        book.checks.agree(
            f"conserved.{key}",
            f"{name}: the categories add to the cost as entered",
            sum_of(*(sums[category][key] for category in CATEGORIES)),
            sums[ENTERED][key],
            DOLLARS,
        )
    return sums


def _lines_table(book: Book, settings: StudySettings) -> tree.LineAnswers:
    table = book.table(
        "lines",
        "FERC lines, and the answers that hold for a whole line",
        name="Lines",
        part=TREE_PART,
        description="Change an answer (1 is Yes, 0 is No) and every rate follows.",
    )
    table.remarks += tree.QUESTIONS
    block = table.down(settings.rows("lines"), file=LINES_FILE, heading=LINE_HEADING)
    return tree.ask_of_lines(block, "the utility")


def _tree_table(
    book: Book, settings: StudySettings, function: str, answers: tree.LineAnswers
) -> tree.Outcome:
    name, file, rows = tree.FUNCTIONS[function], FUNCTION_FILES[function], settings.rows(function)
    table = book.table(
        f"tree-{file}",
        f"The decision tree for {name.lower()} cost",
        name=f"{name} tree",
        part=TREE_PART,
        description="The Lines sheet has Q1 and Q2, and gives the questions in full.",
    )
    own = tree.LineAnswers(answers.asset_linked.only(rows), answers.all_categories.only(rows))
    block = table.down(rows, file=file, heading=LINE_HEADING)
    return tree.walk(block, table.down(rows, "The path taken"), own, "the utility")


def _ratios_table(book: Book, settings: StudySettings) -> Parts:
    table = book.table(
        "peak-ratios",
        "Coincident over non-coincident peak, by voltage level",
        name="Peak ratios",
        part=COSTS_PART,
        description="The part of an Allocate cost that is Shared. The rest is Local.",
        group="Peak ratios",
    )
    block = table.across(settings.columns, file="peak-ratios")
    source = "the class demand study"
    return {key: block.input(key, label, SHARE, source) for key, label in _LEVELS.items()}


def _costs_table(
    book: Book, settings: StudySettings, function: str, lines: tree.Outcome, peak_ratio: Term
) -> Parts:
    name, file = tree.FUNCTIONS[function], FUNCTION_FILES[function]
    table = book.table(
        f"costs-{file}",
        f"{name} cost by class",
        name=f"{name} costs",
        part=COSTS_PART,
        group="Line costs",
    )
    sums = table.across(settings.columns, "By category")
    block = table.down(settings.rows(function), quantity="Cost", file=file, heading=LINE_HEADING)
    costs = {
        key: block.input(key, label, DOLLARS, "the embedded cost study").totalled()
        for key, label in settings.columns.items()
    }
    return _sum_by_category(sums, costs, lines, peak_ratio)


def _sum_by_category(
    block: Block, costs: dict[str, Line], lines: tree.Outcome, peak_ratio: Term
) -> Parts:
    def row(key: str, label: str, value: Term) -> Line:
        return block.line(f"sum.{key}", label, value, DOLLARS)

    def of_lines(*flags: Line) -> Term:
        return Term({key: sumproduct(cost, *flags).node for key, cost in costs.items()})

    reaches, excludable = lines.reaches, lines.excludable
    whole = {
        key: row(f"{key}_lines", f"{label} lines", of_lines(reaches[key]))
        for key, label in tree.OUTCOMES.items()
    }
    local_out = row(
        "local_excluded", "Excluded Local lines", of_lines(reaches["local"], excludable)
    )
    split_out = row(
        "allocate_excluded", "Excluded Allocate lines", of_lines(reaches["allocate"], excludable)
    )
    shared = block.line("sum.peak_ratio", "Peak ratio", peak_ratio, SHARE)
    return {
        "shared": row("shared", "Shared", whole["shared"] + shared * whole["allocate"]),
        "local": row("local", "Local", whole["local"] + (1 - shared) * whole["allocate"]),
        "customer": whole["customer"],
        "general": whole["general"],
        EXCLUDED: row(EXCLUDED, "Excluded from buyback", local_out + (1 - shared) * split_out),
        ENTERED: Term({key: cost.total.node for key, cost in costs.items()}),
    }
