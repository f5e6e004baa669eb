"""The stand-alone storage exemption from the buyback contract demand charge."""

import pandas as pd

from workbook_builder.reference.acos.bills import Items, change
from workbook_builder.reference.frames import Inputs, Results, read_table

_MONTHS_A_YEAR = 12
_PROJECT_FACTS = (
    "capacity",
    "operating_from",
    "age",
    "host_load",
    "with_solar",
    "non_wires",
    "bridge_incentive",
    "listed_block",
    "accepts_forfeit",
)


def exemption_table(inputs: Inputs, classes: list[str], stand_alone: Items, out: Results) -> None:
    project = read_table(inputs, "exemption", _PROJECT_FACTS, classes).T
    term = inputs["exemption/term"]
    status = _status(project, inputs["exemption/deadline"], term)
    charge = stand_alone["proposed.buyback"]
    filed_bill = stand_alone["filed.bill"] - stand_alone["filed.buyback"] * project["with_solar"]
    saving = charge * status["exempt"]
    bill = stand_alone["proposed.bill"] - saving
    value = charge * _MONTHS_A_YEAR * term * status["qualifies"]
    forfeit = inputs["exemption/forfeit_rate"] * project["capacity"] * status["forfeits"]
    table = status.assign(
        charge=charge,
        saving=saving,
        bill=bill,
        filed_bill=filed_bill,
        impact=change(bill, filed_bill),
        value=value,
        forfeit=forfeit,
        net_value=value - forfeit,
    )
    out.put_table("exemption", table.T)


def _status(project: pd.DataFrame, deadline: float, term: float) -> pd.DataFrame:
    yes = project == 1
    conditions = pd.DataFrame(
        {
            "stands_alone": ~yes["host_load"] & ~yes["with_solar"],
            "in_time": project["operating_from"] <= deadline,
            "not_barred": ~yes["non_wires"] | yes["bridge_incentive"],
            "forfeit_settled": ~yes["listed_block"] | yes["accepts_forfeit"],
        }
    )
    qualifies = conditions.all(axis=1)
    return conditions.assign(
        qualifies=qualifies,
        forfeits=qualifies & yes["listed_block"],
        exempt=yes["with_solar"] | (qualifies & (project["age"] < term)),
    ).astype(float)
