"""The decision tree. Questions carry the numbers of the whitepaper's Appendix A."""

import pandas as pd

FUNCTIONS = (
    "transmission",
    "primary_demand",
    "primary_customer",
    "secondary_demand",
    "secondary_customer",
    "other_customer",
)
LINE_ANSWERS = ("answer.asset_linked", "answer.all_categories")
FUNCTION_ANSWERS = (
    "answer.demand_driven",
    "answer.unused_asset",
    "answer.coincident_peak",
    "answer.non_coincident_peak",
    "answer.reverse_flow",
)
# An outcome's position is its code.
OUTCOMES = ("general", "customer", "local", "allocate", "shared")


def walk_tree(answers: pd.DataFrame) -> pd.DataFrame:
    """Where each row of answers leads, and by what path."""
    q1, q2, q3, q4, q5, q6 = (
        answers[question] == 1 for question in (*LINE_ANSWERS, *FUNCTION_ANSWERS[:-1])
    )
    reaches_q4 = q1 & q3
    reaches_q5 = reaches_q4 & ~q4
    reaches_q6 = reaches_q5 & q5
    path = pd.DataFrame(
        {
            "reaches_q4": reaches_q4,
            "reaches_q5": reaches_q5,
            "reaches_q6": reaches_q6,
            "is_general": ~q1 & q2,
            "is_customer": (~q1 & ~q2) | (q1 & ~q3),
            "is_local": (reaches_q4 & q4) | (reaches_q5 & ~q5),
            "is_allocate": reaches_q6 & q6,
            "is_shared": reaches_q6 & ~q6,
            # A blank answer is NaN, which excludes nothing.
            "excludable": answers["answer.reverse_flow"] == 0,
        },
        dtype=float,
    )
    return path.assign(
        category=sum(code * path[f"is_{outcome}"] for code, outcome in enumerate(OUTCOMES)),
        # Q2 is 0, and each question asked from Q3 on adds 1.
        decided_by=q1.astype(float) + reaches_q4 + reaches_q5 + reaches_q6,
    )
