"""The recommended exemption of stand-alone storage from the buyback contract demand charge."""

from dataclasses import dataclass

from workbook_builder.methods.acos.study.bills import BILL, CHANGE, Impact
from workbook_builder.methods.acos.study.profiles import PART
from workbook_builder.model.book import Book
from workbook_builder.model.functions import all_of, any_of, ratio, when
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DATE, DOLLARS, KWH, ONE_MONTH, YEARS, YES_NO, Unit

_YEARLY = Unit("$/year", 0)
_PER_KWH_STORED = Unit("$/kWh", 2, 0, 10_000, exact=True)
_RULE, _PROJECT = "the whitepaper's recommendation", "the project"
_REMARKS = [
    "Each column is one project, with its class's Stand-alone profile. The exemption removes only "
    "the export charge; the customer charge and standby charges for charging remain. There is no "
    "limit on size, and replacing cells does not end it.",
    "The listed blocks of the NYSERDA Bridge Incentive are Rest of State 1 to 3, Con Edison "
    "Westchester 1, and Con Edison New York City 2 and 3. Bulk projects forfeit nothing.",
    "The whitepaper's body gives the term in years, and its footnote 23 gives the service life. "
    "To follow the footnote, enter the service life as the term.",
    "Storage sited with solar is exempt already, so it pays no export charge at filed or proposed "
    "rates, and forfeits nothing. Its other relief is not shown. The value over the term is at "
    "proposed rates, undiscounted.",
]


@dataclass(frozen=True)
class _Project:
    """`qualifies` and `forfeits` are 1 or 0; `solar` is a condition."""

    qualifies: Line
    forfeits: Line
    solar: Term
    age: Line
    capacity: Line


def exemption_table(book: Book, classes: dict[str, str], stand_alone: Impact) -> None:
    title = "The stand-alone storage exemption"
    table = book.table("exemption", title, name="Exemption", part=PART, group="Storage exemption")
    table.remarks += _REMARKS
    rules = table.singles("Rules")
    deadline = rules.input("deadline", "Deadline", DATE, _RULE)
    term = rules.input("term", "Term", YEARS, _RULE)
    forfeit_rate = rules.input("forfeit_rate", "Forfeit rate", _PER_KWH_STORED, _RULE)

    project = _eligibility(book, table.across(classes, "Project", file="storage"), deadline)

    t, full = table.across(classes, "Monthly bill"), stand_alone.proposed
    assert full.buyback is not None and stand_alone.filed.buyback is not None
    running = all_of(project.qualifies.equals(1), project.age < term)
    exempt = t.line("exempt", "Exempt now", when(any_of(project.solar, running), 1, 0), YES_NO)
    charge = t.line("charge", "Export charge", full.buyback, BILL)
    saving = t.line("saving", "Saving", exempt * charge, BILL)
    bill = t.line("bill", "Bill after the saving", full.total - saving, BILL)
    already_exempt = when(project.solar, stand_alone.filed.buyback, 0)
    filed = t.line("filed_bill", "Filed bill", stand_alone.filed.total - already_exempt, BILL)
    t.line("impact", "Impact", ratio(bill - filed, filed), CHANGE)

    t = table.across(classes, "Over the term")
    over_term = (project.qualifies * charge / ONE_MONTH).to(_YEARLY) * term
    value = t.line("value", "Value of the exemption", over_term, DOLLARS)
    given_up = project.forfeits * forfeit_rate * project.capacity
    forfeit = t.line("forfeit", "Incentive forfeited", given_up, DOLLARS)
    t.line("net_value", "Net value", value - forfeit, DOLLARS)


def _eligibility(book: Book, t: Block, deadline: Term) -> _Project:
    def ask(key: str, label: str) -> Line:
        return t.input(key, label, YES_NO, _PROJECT)

    def test(key: str, label: str, condition: Term) -> Line:
        return t.line(key, label, when(condition, 1, 0), YES_NO)

    capacity = t.input("capacity", "Storage capacity", KWH, _PROJECT)
    start = t.input("operating_from", "Interconnected and operating", DATE, _PROJECT)
    age = t.input("age", "Years exempt so far", YEARS, "at the month billed")
    host_load = ask("host_load", "Load beyond its auxiliaries")
    solar = ask("with_solar", "Sited with solar")
    non_wires = ask("non_wires", "Existing non-wires contract")
    incentive = ask("bridge_incentive", "Bridge Incentive")
    listed = ask("listed_block", "From a listed block")
    accepts = ask("accepts_forfeit", "Accepts the forfeit")

    tests = (
        test("stands_alone", "Stands alone", all_of(host_load.equals(0), solar.equals(0))),
        test("in_time", "In time", start <= deadline),
        test("not_barred", "Not barred", any_of(non_wires.equals(0), incentive.equals(1))),
        test("forfeit_settled", "Forfeit settled", any_of(listed.equals(0), accepts.equals(1))),
    )
    qualifies = test("qualifies", "Qualifies", all_of(*(passed.equals(1) for passed in tests)))
    forfeits = test("forfeits", "Forfeits", all_of(qualifies.equals(1), listed.equals(1)))
    for key, name in t.members.items():
        book.checks.require(
            f"incentive.{key}",
            f"{name}: a project from a listed block has a Bridge Incentive",
            listed[key] <= incentive[key],
            "The listed blocks are those of the Bridge Incentive. Correct one of the two answers.",
        )
    return _Project(qualifies, forfeits, solar.equals(1), age, capacity)
