"""The recommended exemption of stand-alone storage from the buyback contract demand charge."""

from workbook_builder import Axis, Book, Line, Term, Unit
from workbook_builder.methods.acos.scenarios import SCENARIO
from workbook_builder.methods.acos.study.bills import BILL, CHANGE, FILED, PART, PROPOSED, Bills
from workbook_builder.model.functions import all_of, any_of, ratio, when
from workbook_builder.model.units import DATE, DOLLARS, KWH, ONE_MONTH, YEARS, YES_NO

_STAND_ALONE = SCENARIO.only("stand_alone")
_YEARLY = Unit("$/year", 0)
_PER_KWH_STORED = Unit("$/kWh", 2, 0, 10_000, exact=True)
_RULE, _PROJECT = "the whitepaper's recommendation", "the project"
_REMARKS = [
    "Each column is one project, with its class's Stand-Alone profile. The exemption removes only "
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


def exemption_table(book: Book, classes: Axis, bills: Bills) -> None:
    title = "The stand-alone storage exemption"
    table = book.table("exemption", title, name="Exemption", part=PART, group="Storage exemption")
    table.remarks += _REMARKS
    t = table.singles("Rules")
    deadline = t.input("deadline", "Deadline", DATE, _RULE)
    term = t.input("term", "Term", YEARS, _RULE)
    forfeit_rate = t.input("forfeit_rate", "Forfeit rate", _PER_KWH_STORED, _RULE)

    def ask(key: str, label: str) -> Line:
        return t.input(key, label, YES_NO, _PROJECT)

    def test(key: str, label: str, *conditions: Term) -> Term:
        return t.line(key, label, when(all_of(*conditions), 1, 0), YES_NO)

    t = table.across(classes, "Project", file="storage")
    capacity = t.input("capacity", "Storage capacity", KWH, _PROJECT)
    start = t.input("operating_from", "Interconnected and operating", DATE, _PROJECT)
    age = t.input("age", "Years exempt so far", YEARS, "at the month billed")
    host_load = ask("host_load", "Load beyond its auxiliaries")
    solar = ask("with_solar", "Sited with solar")
    non_wires = ask("non_wires", "Existing non-wires contract")
    incentive = ask("bridge_incentive", "Bridge Incentive")
    listed = ask("listed_block", "From a listed block")
    accepts = ask("accepts_forfeit", "Accepts the forfeit")
    book.checks.require(
        "incentive.{class}",
        "{Class}: a project from a listed block has a Bridge Incentive",
        any_of(listed.equals(0), incentive.equals(1)),
        "The listed blocks are those of the Bridge Incentive. Correct one of the two answers.",
        by=[classes],
    )

    t = table.across(classes, "Eligibility")
    tests = (
        test("stands_alone", "Stands alone", host_load.equals(0), solar.equals(0)),
        test("in_time", "In time", start <= deadline),
        test("not_barred", "Not barred", any_of(non_wires.equals(0), incentive.equals(1))),
        test("forfeit_settled", "Forfeit settled", any_of(listed.equals(0), accepts.equals(1))),
    )
    qualifies = test("qualifies", "Qualifies", *(passed.equals(1) for passed in tests))
    forfeits = test("forfeits", "Forfeits", qualifies.equals(1), listed.equals(1))

    t = table.across(classes, "Monthly bill")
    full, exports = bills.total[_STAND_ALONE], bills.exports[_STAND_ALONE]
    running = all_of(qualifies.equals(1), age < term)
    exempt = test("exempt", "Exempt now", any_of(solar.equals(1), running))
    charge = t.line("charge", "Export charge", exports[PROPOSED], BILL)
    saving = t.line("saving", "Saving", exempt * charge, BILL)
    bill = t.line("bill", "Bill after the saving", full[PROPOSED] - saving, BILL)
    already_exempt = when(solar.equals(1), exports[FILED], 0)
    filed = t.line("filed_bill", "Filed bill", full[FILED] - already_exempt, BILL)
    t.line("impact", "Impact", ratio(bill - filed, filed), CHANGE)

    t = table.across(classes, "Over the term")
    over_term = (qualifies * charge / ONE_MONTH).to(_YEARLY) * term
    value = t.line("value", "Value of the exemption", over_term, DOLLARS)
    forfeit = t.line("forfeit", "Incentive forfeited", forfeits * forfeit_rate * capacity, DOLLARS)
    t.line("net_value", "Net value", value - forfeit, DOLLARS)
