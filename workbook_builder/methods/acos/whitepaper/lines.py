"""Tables A-1 to A-4: one FERC line through the decision tree."""

from workbook_builder import ONE, Book
from workbook_builder.methods.acos import tree
from workbook_builder.methods.acos.charges import CATEGORY, PERCENT
from workbook_builder.model.functions import entered, smallest, sum_of, total, when
from workbook_builder.model.units import DOLLARS, YES_NO, choice

_REVIEWED = choice("REVIEW", "OK")
_ECOS = tree.FUNCTION | {key: f"{name} ECOS" for key, name in tree.FUNCTION.items()}


def line_table(book: Book, number: int, ferc_line: str) -> None:
    title, name = f"Cost Allocation Example: {ferc_line}", f"Table A-{number}"
    table = book.table(f"a{number}", title, name=name, part="Appendix A", group="Line costs")
    table.description = tree.BRANCHES
    t = table.across(_ECOS, file=f"table-a{number}")
    answers = [
        t.input(
            question.key,
            f"Question {question.number}: {question.wording}",
            YES_NO,
            question.leads,
            members=ONE if question in tree.OF_LINE else None,
            optional=question is tree.EXPORTS,
            group=tree.ANSWERS,
            short=f"Q{question.number}",
            under="transmission",
        )
        for question in tree.QUESTIONS
    ]
    table.footnote("One answer holds for the whole line, in all six columns.", *answers[:2])
    table.footnote("The whitepaper's body asks: could exports raise the cost?", answers[-1])
    table.remarks.append(tree.NUMBERING)
    reaches, excludable = tree.walk(t, answers)

    cost = t.input("cost", "FERC Line Item Cost", DOLLARS, "the embedded cost (ECOS) study")
    source = "coincident over non-coincident peak at that voltage level; needed for Allocate"
    peak_ratio = t.workings.input(
        "cp_to_ncp_ratio", "Peak ratio", PERCENT, source, optional=True, group="Peak ratios"
    )
    shares = reaches | {
        "shared": reaches["shared"] + reaches["allocate"] * peak_ratio,
        "local": reaches["local"] + reaches["allocate"] * (1 - peak_ratio),
    }
    percent = {
        key: t.line(f"percent.{key}", f"Percent to {category}", shares[key], PERCENT)
        for key, category in CATEGORY.items()
    }
    amount = {
        key: t.line(f"amount.{key}", category, cost * percent[key], DOLLARS)
        for key, category in CATEGORY.items()
    }
    t.line("exclude_from_buyback", "Exclude from Buyback", amount["local"] * excludable, DOLLARS)

    given = when(reaches["allocate"].equals(1), when(entered(peak_ratio), 1, 0), 1)
    in_order = t.workings.line("ratio_entered", "Ratio entered where needed", given, _REVIEWED)
    book.checks.caution(
        f"ratio.{table.key}",
        f"{table.name}: every Allocate column has a peak ratio",
        smallest(*in_order.singles()).equals(1),
        "Without one, all of the column's cost is shown as Local. That split is not a result: "
        "enter the ratio.",
    )
    book.checks.agree(
        f"conserved.{table.key}",
        f"{table.name}: the categories add to the line's cost",
        sum_of(*(cell for line in amount.values() for cell in line.singles())),
        total(cost),
        DOLLARS,
    )
