"""A study's FERC lines, through the tree and summed into categories for each class."""

import pandas as pd

from workbook_builder.reference.acos.tree import (
    FUNCTION_ANSWERS,
    FUNCTIONS,
    LINE_ANSWERS,
    OUTCOMES,
    walk_tree,
)
from workbook_builder.reference.frames import Inputs, Results, read_row, read_table


def categorized_costs(inputs: Inputs, classes: list[str], out: Results) -> pd.DataFrame:
    """A row for each class; a column for each category, for excluded cost and for all cost."""
    by_function = {name: _function_costs(inputs, name, classes, out) for name in FUNCTIONS}
    for function, costs in by_function.items():
        out.put_table("categories", costs.T, f"{{}}.{function}")
    total = pd.concat(by_function.values()).groupby(level=0, sort=False).sum()
    out.put_table("categories", total.T)
    out.put_column("categories", "total", total.sum())
    return total


def _function_costs(
    inputs: Inputs, function: str, classes: list[str], out: Results
) -> pd.DataFrame:
    name, level = function.replace("_", "-"), function.partition("_")[0]
    lines = _lines_in(inputs, f"tree-{name}")
    answers = read_table(inputs, f"tree-{name}", lines, FUNCTION_ANSWERS)
    line_answers = read_table(inputs, "lines", lines, LINE_ANSWERS)
    tree = walk_tree(answers.join(line_answers))
    cost = read_table(inputs, f"costs-{name}", lines, classes)
    ratio = read_row(inputs, f"peak-ratios/{level}", classes)

    selections = pd.DataFrame(
        {f"{outcome}_lines": tree[f"is_{outcome}"] for outcome in OUTCOMES}
        | {f"{o}_excluded": tree[f"is_{o}"] * tree["excludable"] for o in ("local", "allocate")}
    )
    sums = cost.T.dot(selections)
    split = pd.DataFrame(
        {
            "shared": sums["shared_lines"] + sums["allocate_lines"] * ratio,
            "local": sums["local_lines"] + sums["allocate_lines"] * (1 - ratio),
            "excluded": sums["local_excluded"] + sums["allocate_excluded"] * (1 - ratio),
        }
    )
    entered = cost.sum()
    out.put_table(f"tree-{name}", tree)
    out.put_table(f"tree-{name}", line_answers.rename(columns=lambda q: q.removeprefix("answer.")))
    out.put_table(f"costs-{name}", sums.join(split).assign(peak_ratio=ratio).T, "sum.{}")
    out.put_row(f"costs-{name}/total", entered)
    return split.assign(
        customer=sums["customer_lines"], general=sums["general_lines"], entered=entered
    )


def _lines_in(inputs: Inputs, tree_table: str) -> list[str]:
    """A function's lines are those that have an answer in its tree."""
    start, end = f"{tree_table}/", f"/{FUNCTION_ANSWERS[0]}"
    return [key.split("/")[1] for key in inputs if key.endswith(end) and key.startswith(start)]
