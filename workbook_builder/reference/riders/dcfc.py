"""RECO's yearly incentive for a DC fast charging station on BGS-CIEP."""

import math

from workbook_builder.reference.frames import Inputs, Results, read_table, rounded

_YEAR = ("jun", "jul", "aug", "sep", "oct", "nov", "dec", "jan", "feb", "mar", "apr", "may")


def incentive_table(inputs: Inputs, out: Results) -> None:
    left = inputs.get("dcfc/left", math.inf)
    first = out["dcfc/first"] = max(inputs["dcfc/pilot_start"], inputs["dcfc/enrolled"])
    last = out["dcfc/last"] = min(inputs["dcfc/pilot_end"], left)

    months = read_table(inputs, "dcfc", _YEAR, ["begins", "obligation", "rate"])
    charge = rounded(months["obligation"] * months["rate"], 2)
    counts = months["begins"].between(first, last).astype(float) * inputs["dcfc/on_ciep"]
    out.put_column("dcfc", "gap", months["begins"].diff())
    out.put_column("dcfc", "charge", charge)
    out.put_column("dcfc", "counts", counts)

    billed = out["dcfc/billed"] = float((charge * counts).sum())
    without_tax = billed / (1 + inputs["rates/sut"])
    base = out["dcfc/base"] = billed if inputs["dcfc/includes_tax"] else without_tax
    earned = out["dcfc/earned"] = inputs["dcfc/share"] * base
    enrolled = out["dcfc/months"] = float(counts.sum())
    yearly_cap = inputs["dcfc/cap_per_plug"] * inputs["dcfc/plugs"]
    prorated = yearly_cap * enrolled / len(_YEAR)
    cap = out["dcfc/cap"] = yearly_cap if inputs.get("dcfc/whole_cap") else prorated
    out["summary/dcfc"] = out["dcfc/incentive"] = rounded(min(earned, cap), 2)
