"""From FERC lines to each class's cost by category.

The tree is walked once for a line in a function. Classes share its result, and differ in their
costs and peak ratios.
"""

from workbook_builder import Axis, Block, Book, Line, Term, as_term
from workbook_builder.methods.acos import tree
from workbook_builder.methods.acos.charges import CATEGORY, stacked
from workbook_builder.methods.acos.study.settings import (
    FUNCTION_FILES,
    LINE_HEADING,
    LINES_FILE,
    StudySettings,
)
from workbook_builder.model.functions import sumproduct, total, when
from workbook_builder.model.units import DOLLARS, SHARE, YES_NO

_TREE_PART, _COSTS_PART = "Decision tree", "Costs"
_SUM = CATEGORY | {"excluded": "Excluded from Buyback", "entered": "Cost as entered"}
GENERAL, EXCLUDED, ENTERED = _SUM.only(["general", "excluded", "entered"]).each()
_DISTRIBUTION = {"primary": "Primary", "secondary": "Secondary", "other": "Other customer"}
_LEVEL = Axis("level", {"transmission": "Transmission"} | _DISTRIBUTION)
_LEVELS = ("transmission", "primary", "primary", "secondary", "secondary", "other")
_FUNCTION = tree.FUNCTION.within(_LEVEL, dict(zip(tree.FUNCTION, _LEVELS, strict=True)))
# Appendix A's wording of the last question does not say what it is for.
_TREE = [
    *(f"Q{q.number}: {q.wording} {q.leads}." for q in tree.QUESTIONS[:-1]),
    f"Q9: Could exports raise the cost? {tree.EXPORTS.leads}.",
]


def categorized_costs(book: Book, settings: StudySettings) -> Term:
    """Each class's cost by category, with the EXCLUDED part of Local and the cost as ENTERED."""
    answers = _lines_table(book, settings)
    outcomes = {key: _tree_table(book, settings, key, answers) for key in _FUNCTION}
    peak_ratio = _ratios_table(book, settings).under(_FUNCTION)
    by_function = [
        _costs_table(book, settings, key, outcomes[key], peak_ratio[_FUNCTION.only(key)])
        for key in _FUNCTION
    ]
    costs = stacked(_FUNCTION, by_function)

    table = book.table("categories", "Costs by category", name="Categories", part=_COSTS_PART)
    t = table.across(settings.columns)
    t.subheading("{Category}")
    with t.grouped_by(_SUM):
        parts = t.by(_SUM, _FUNCTION).line("{category}.{function}", "{Function}", costs, DOLLARS)
        added = total(parts, _FUNCTION)
        sums = t.by(_SUM).line("{category}", "Total", added, DOLLARS, short="{Category}").totalled()
    book.checks.agree(
        "conserved.{class}",
        "{Class}: the categories add to the cost as entered",
        total(sums, CATEGORY),
        sums[ENTERED],
        DOLLARS,
        by=[settings.columns],
    )
    return sums


def _ask(t: Block, question: tree.Question) -> Line:
    short, source = f"Q{question.number}", "the utility's answer"
    key, label, blank = question.key, f"{short} {question.topic}", question is tree.EXPORTS
    return t.input(key, label, YES_NO, source, optional=blank, group=tree.ANSWERS, short=short)


def _lines_table(book: Book, settings: StudySettings) -> list[Line]:
    title = "FERC lines, and the answers that hold for a whole line"
    table = book.table("lines", title, name="Lines", part=_TREE_PART)
    table.description = "Change an answer and every rate follows."
    table.remarks += [*_TREE, tree.NUMBERING]
    t = table.down(settings.rows("lines"), file=LINES_FILE, heading=LINE_HEADING)
    return [_ask(t, question) for question in tree.OF_LINE]


def _tree_table(
    book: Book, settings: StudySettings, function: str, of_line: list[Line]
) -> tree.Outcome:
    name, file, rows = _FUNCTION[function], FUNCTION_FILES[function], settings.rows(function)
    title, sheet = f"The decision tree for {name} cost", f"{name.capitalize()} tree"
    table = book.table(f"tree-{file}", title, name=sheet, part=_TREE_PART)
    table.description = tree.BRANCHES
    table.remarks.append("Q1 and Q2 are answered on the Lines sheet, which has every question.")
    t = table.down(rows, file=file, heading=LINE_HEADING)
    answers = [
        t.line(key, line.label, when(line.only(rows).equals(1), 1, 0), YES_NO, short=line.name)
        for key, line in zip(("asset_linked", "all_categories"), of_line, strict=True)
    ]
    return tree.walk(t, answers + [_ask(t, question) for question in tree.OF_FUNCTION])


def _ratios_table(book: Book, settings: StudySettings) -> Term:
    title, name = "Coincident over non-coincident peak, by voltage level", "Peak ratios"
    table = book.table("peak-ratios", title, name=name, part=_COSTS_PART, group=name)
    table.description = "The part of an Allocate cost that is Shared. The rest is Local."
    t = table.across(settings.columns, file="peak-ratios")
    return t.by(_LEVEL).input("{level}", "{Level}", SHARE, "the class demand study")


def _costs_table(
    book: Book, settings: StudySettings, function: str, lines: tree.Outcome, peak_ratio: Term
) -> Term:
    name, file = _FUNCTION[function], FUNCTION_FILES[function]
    title, sheet = f"{name} cost by class", f"{name.capitalize()} costs"
    table = book.table(f"costs-{file}", title, name=sheet, part=_COSTS_PART, group="Line costs")
    t = table.across(settings.columns, "By category")
    listed = table.down(settings.rows(function), quantity="Cost", file=file, heading=LINE_HEADING)
    costs = {
        key: listed.input(key, label, DOLLARS, "the embedded cost study").totalled()
        for key, label in settings.columns.items()
    }

    def of_lines(key: str, label: str, *flags: Line) -> Line:
        sums = {one: sumproduct(cost, *flags) for one, cost in costs.items()}
        return t.line(f"sum.{key}", label, sums, DOLLARS)

    reaches, excludable = lines
    shared, local, customer, general, split = (
        of_lines(f"{key}_lines", f"{label} lines", reaches[key])
        for key, label in tree.OUTCOME.items()
    )
    local_out = of_lines("local_excluded", "Excluded Local lines", reaches["local"], excludable)
    split_out = of_lines(
        "allocate_excluded", "Excluded Allocate lines", reaches["allocate"], excludable
    )
    ratio = t.line("sum.peak_ratio", "Peak ratio", peak_ratio, SHARE)
    sums = (
        t.line("sum.shared", "Shared", shared + ratio * split, DOLLARS),
        t.line("sum.local", "Local", local + (1 - ratio) * split, DOLLARS),
        customer,
        general,
        t.line("sum.excluded", _SUM["excluded"], local_out + (1 - ratio) * split_out, DOLLARS),
        as_term({one: cost.total for one, cost in costs.items()}, settings.columns),
    )
    return stacked(_SUM, sums)
