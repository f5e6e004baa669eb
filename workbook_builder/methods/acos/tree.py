"""The decision tree, which sorts a FERC line's cost in one function into a category."""

from collections.abc import Sequence
from typing import NamedTuple

from workbook_builder import Axis, Block, Line, Term
from workbook_builder.methods.acos.charges import CATEGORY
from workbook_builder.model.functions import all_of, any_of, entered, when
from workbook_builder.model.units import choice

FUNCTION = Axis(
    "function",
    {
        "transmission": "Transmission",
        "primary_demand": "Primary Demand",
        "primary_customer": "Primary Customer",
        "secondary_demand": "Secondary Demand",
        "secondary_customer": "Secondary Customer",
        "other_customer": "Other Customer",
    },
)
OUTCOME = CATEGORY | {"allocate": "Allocate"}
ANSWERS = "Decision tree answers"
# A dash for No lets the path stand out.
_TAKEN = choice("–", "Yes")
# Both are in the order of depth in the tree, so that a code is a count of the steps taken.
_CATEGORY = choice("General", "Customer", "Local", "Allocate", "Shared")
_DECIDER = choice("Q2", "Q3", "Q4", "Q5", "Q6")


class Question(NamedTuple):
    """`number` and `wording` are those of the whitepaper's Appendix A."""

    number: int
    key: str
    topic: str
    wording: str
    leads: str


# fmt: off
QUESTIONS = (
    Question(1, "answer.asset_linked", "Tied to an asset",
             "Is cost linked to a type of asset?", "Yes goes to Q3; No goes to Q2"),
    Question(2, "answer.all_categories", "Supports all",
             "Does the cost apply to all cost categories?", "Yes is General; No is Customer"),
    Question(3, "answer.demand_driven", "Caused by demand",
             "Are all costs attributable to customer demand?", "Yes goes to Q4; No is Customer"),
    Question(4, "answer.unused_asset", "Stranded",
             "Could a decrease in demand result in an “unused asset”?",
             "Yes is Local; No goes to Q5"),
    Question(5, "answer.coincident_peak", "System peak",
             "Does an increase system peak demand increase the costs?",
             "Yes goes to Q6; No is Local"),
    Question(6, "answer.non_coincident_peak", "Non-coincident peak",
             "Could the increase in demand increase non-coincident peak and thereby increase cost?",
             "Yes is Allocate, between Shared and Local; No is Shared"),
    Question(9, "answer.reverse_flow", "Exports",
             "Does an increase in non-coincident demand increase cost?",
             "No takes the Local part out of the buyback rate; Yes or blank keeps it in"),
)
# fmt: on
OF_LINE, OF_FUNCTION, EXPORTS = QUESTIONS[:2], QUESTIONS[2:], QUESTIONS[-1]
BRANCHES = (
    "The tree: if Q1 is No, the cost is General where Q2 is Yes, and otherwise Customer. If Q1 is "
    "Yes, the first of these decides: Q3 No is Customer; Q4 Yes is Local; Q5 No is Local; Q6 Yes "
    "is Allocate; Q6 No is Shared. No to Q9 then takes the Local part out of the buyback rate."
)
NUMBERING = (
    "Questions 1 to 6 and 9 carry the numbers of the whitepaper's Appendix A. Its body calls them "
    "1, 7, 2, 3, 4, 5 and 6. Answers off the path taken have no effect."
)


class Outcome(NamedTuple):
    """Lines of 1 or 0: one for each OUTCOME, and whether Local cost stays out of buyback."""

    reaches: dict[str, Line]
    excludable: Line


def walk(block: Block, answers: Sequence[Term]) -> Outcome:
    """Follow the answers in a block of workings, and add to `block` where they lead."""
    q1, q2, q3, q4, q5, q6, q9 = answers
    path = block.workings
    path.title = "Workings: the path taken"

    def step(key: str, label: str, *conditions: Term) -> Line:
        return path.line(key, label, when(all_of(*conditions), 1, 0), _TAKEN)

    general = step("is_general", "Is General", _no(q1), _yes(q2))
    without_asset, without_demand = all_of(_no(q1), _no(q2)), all_of(_yes(q1), _no(q3))
    customer = step("is_customer", "Is Customer", any_of(without_asset, without_demand))
    at_q4 = step("reaches_q4", "Reaches Q4", _yes(q1), _yes(q3))
    at_q5 = step("reaches_q5", "Reaches Q5", _yes(at_q4), _no(q4))
    local = step("is_local", "Is Local", _yes(at_q4), any_of(_yes(q4), _no(q5)))
    at_q6 = step("reaches_q6", "Reaches Q6", _yes(at_q5), _yes(q5))
    allocate = step("is_allocate", "Is Allocate", _yes(at_q6), _yes(q6))
    shared = step("is_shared", "Is Shared", _yes(at_q6), _no(q6))
    excludable = step("excludable", "Q9 excludes Local", entered(q9), _no(q9))

    for key, label, depth, unit in (
        ("category", "Categorization", 1 - general + at_q4 + at_q6 + shared, _CATEGORY),
        ("decided_by", "Decided by", when(_yes(q1), 1 + at_q4 + at_q5 + at_q6, 0), _DECIDER),
    ):
        words = f"Each Yes counts 1, and 0 to 4 read {', '.join(unit.choices)}"
        block.line(key, label, depth, unit, remark=words)
    reaches = dict(zip(OUTCOME, (shared, local, customer, general, allocate), strict=True))
    return Outcome(reaches, excludable)


def _yes(answer: Term) -> Term:
    return answer.equals(1)


def _no(answer: Term) -> Term:
    return answer.equals(0)
