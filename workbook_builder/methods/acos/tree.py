"""The decision tree, which sorts a FERC line's cost in one function into a category.

Questions carry the numbers that Appendix A of the whitepaper gives them.
"""

from dataclasses import dataclass

from workbook_builder.methods.acos.charges import CATEGORIES
from workbook_builder.model.functions import all_of, any_of, entered, when
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import YES_NO, Unit, choice

FUNCTIONS = {
    "transmission": "Transmission",
    "primary_demand": "Primary demand",
    "primary_customer": "Primary customer",
    "secondary_demand": "Secondary demand",
    "secondary_customer": "Secondary customer",
    "other_customer": "Other customer",
}
OUTCOMES = CATEGORIES | {"allocate": "Allocate"}
# Both are in the order of depth in the tree, so that a code is a count of the steps taken.
_CATEGORY = choice("General", "Customer", "Local", "Allocate", "Shared")
_DECIDER = choice("Q2", "Q3", "Q4", "Q5", "Q6")

ANSWERS = "Decision tree answers"
QUESTIONS = [
    "Q1: is the cost tied to an asset? If not, Q2 decides; if so, go to Q3.",
    "Q2: does it support every service? Yes is General, and No is Customer.",
    "Q3: is it wholly caused by demand? No is Customer; otherwise go to Q4.",
    "Q4: would the asset be stranded if demand fell? Yes is Local; otherwise go to Q5.",
    "Q5: does it grow with the system peak? No is Local; otherwise go to Q6.",
    "Q6: does it also grow with non-coincident peak? No is Shared. Yes is Allocate, which the "
    "ratio of coincident to non-coincident peak divides between Shared and Local.",
    "Q9: could exports raise it? No takes its Local part out of the buyback rate. A blank "
    "excludes nothing.",
    "The numbers are those of the whitepaper's Appendix A. Its body calls the same questions "
    "1, 7, 2, 3, 4, 5 and 6. Answers off the path taken have no effect.",
]


@dataclass(frozen=True)
class LineAnswers:
    """The two answers that hold for a whole FERC line, in every function."""

    asset_linked: Term
    all_categories: Term


@dataclass(frozen=True)
class Outcome:
    """Lines of 1 or 0: one for each of OUTCOMES, and whether Local cost stays out of buyback."""

    reaches: dict[str, Line]
    excludable: Line


def ask_of_lines(block: Block, source: str, members: tuple[str, ...] | None = None) -> LineAnswers:
    def ask(key: str, label: str) -> Line:
        return block.input(f"answer.{key}", label, YES_NO, source, members=members, group=ANSWERS)

    return LineAnswers(
        ask("asset_linked", "Q1 Tied to an asset"), ask("all_categories", "Q2 Supports all")
    )


def walk(block: Block, path: Block, line: LineAnswers, source: str) -> Outcome:
    """Ask the remaining questions in `block`, follow them in `path`, and show where they lead."""

    def ask(key: str, label: str, optional: bool = False) -> Line:
        return block.input(f"answer.{key}", label, YES_NO, source, optional=optional, group=ANSWERS)

    def flag(key: str, label: str, *conditions: Term) -> Line:
        return path.line(key, label, when(all_of(*conditions), 1, 0), YES_NO)

    def in_words(key: str, label: str, steps: Term, unit: Unit) -> None:
        codes = ", ".join(f"{code} is {word}" for code, word in enumerate(unit.choices))
        block.line(key, label, steps, unit, remark=f"Each Yes counts 1; {codes}.")

    q1, q2 = line.asset_linked, line.all_categories
    q3 = ask("demand_driven", "Q3 Caused by demand")
    q4 = ask("unused_asset", "Q4 Stranded")
    q5 = ask("coincident_peak", "Q5 System peak")
    q6 = ask("non_coincident_peak", "Q6 Non-coincident peak")
    q9 = ask("reverse_flow", "Q9 Exports", optional=True)

    at_q4 = flag("reaches_q4", "Reaches Q4", _yes(q1), _yes(q3))
    at_q5 = flag("reaches_q5", "Reaches Q5", _yes(at_q4), _no(q4))
    at_q6 = flag("reaches_q6", "Reaches Q6", _yes(at_q5), _yes(q5))
    general = flag("is_general", "Is General", _no(q1), _yes(q2))
    reaches = {
        "general": general,
        "customer": flag("is_customer", "Is Customer", _no(general), _no(at_q4)),
        "local": flag("is_local", "Is Local", _yes(at_q4), any_of(_yes(q4), _no(q5))),
        "allocate": flag("is_allocate", "Is Allocate", _yes(at_q6), _yes(q6)),
        "shared": flag("is_shared", "Is Shared", _yes(at_q6), _no(q6)),
    }
    excludable = flag("excludable", "Q9 excludes Local", entered(q9), _no(q9))

    in_words("category", "Category", 1 - general + at_q4 + at_q6 + reaches["shared"], _CATEGORY)
    in_words("decided_by", "Decided by", q1 + at_q4 + at_q5 + at_q6, _DECIDER)
    return Outcome(reaches, excludable)


def _yes(answer: Term) -> Term:
    return answer.equals(1)


def _no(answer: Term) -> Term:
    return answer.equals(0)
