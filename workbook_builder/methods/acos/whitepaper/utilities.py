"""Tables 1 to 4 and B1: the utilities' filings, beside the results of the proposed method."""

from collections.abc import Iterator, Mapping

from workbook_builder import Axis, Block, Book, Table, Unit
from workbook_builder.methods.acos.charges import BUYBACK, CHARGE, PERCENT, RATE_UNITS, SPREAD_OVER
from workbook_builder.methods.acos.scenarios import SCENARIO, TABLE_3
from workbook_builder.methods.acos.whitepaper.settings import WhitepaperSettings
from workbook_builder.model.units import choice

_DISTRIBUTION = {"primary": "Primary (Large)", "secondary": "Secondary (Small)"}
_SERVICE = Axis("service", {"sub_transmission": "Sub-Transmission"} | _DISTRIBUTION)
_COST = Axis(
    "cost",
    {
        "transmission": "Transmission",
        "common_transmission": "Common Transmission",
        "sub_transmission": "Sub-Transmission",
        "primary_substation": "Primary Substation",
        "primary_lines": "Primary Lines",
        "secondary_transformers": "Secondary Transformers",
        "secondary_lines": "Secondary Lines & Services",
        "customer": "Customer",
        "general": "Administrative & General",
    },
)
_APPROACH = choice("NA", "Shared", "Local", "Customer", "Ratio", "Mix", "Allocated")


def table_1(book: Book, settings: WhitepaperSettings) -> None:
    title = "Summary of IOU Filings: Cost Allocations by Cost Category"
    table = book.table("1", title, description="A record of the filings. No rate depends on it.")
    t = table.across({one.key: one.name for one in settings.surveyed}, file="table-1")
    t.subheading("{Service}")
    source = "how the utility's filing allocates the cost, for customers served at that level"
    t.by(_SERVICE, _COST).input("{service}.{cost}", "{Cost}", _APPROACH, source, optional=True)
    table.remarks += [
        "Shared, Local or Customer: the whole of a group of FERC accounts goes to that category.",
        "Ratio: a factor divides the group between Shared and Local. The utilities' factors are "
        "not calculated alike (footnote 8).",
        "Mix: the FERC accounts are assigned or divided one by one.",
        "Allocated: the cost is spread in the proportions of all the other costs.",
        "A blank is blank in the scan, where one entry may stand for the rows beside it too.",
    ]


def table_2(book: Book, settings: WhitepaperSettings) -> None:
    title = "Comparison of Filed versus Proposed Standardized ACOS Methodology Rates"
    table = book.table("2", title)
    table.remarks.append("Customer Charges are held at their current levels (footnote 16).")
    rates = {key: unit for key, unit in RATE_UNITS.items() if key != BUYBACK}
    _compare(table, settings, CHARGE, rates)


def tables_3_and_4(book: Book, settings: WhitepaperSettings) -> None:
    book.table("3", "Description of Bill Impact Scenarios").remarks += TABLE_3
    table = book.table("4", "Bill Impacts of New Rate for Selected Joint Utilities")
    table.description = "Copied, not calculated: its profiles and buyback rates are not printed."
    rows = SCENARIO | {"offsets_super_peak": "Offset Super-Peak", "offsets_peak": "Offset All Peak"}
    for t in _each_utility(table, settings):
        t.by(rows).input("{customer}", "{Customer}", PERCENT.within(-1, 10), "Staff's results")


def table_b1(book: Book, settings: WhitepaperSettings) -> None:
    title = "Comparison of Cost Allocations Among Shared, Local and Customer"
    table = book.table("b1", title, name="Table B1", part="Appendix B")
    table.remarks.append("The shares are taken after the Customer Charge's gap has been moved.")
    _compare(table, settings, SPREAD_OVER, dict.fromkeys(SPREAD_OVER, PERCENT))


def _compare(
    table: Table, settings: WhitepaperSettings, names: Axis, units: Mapping[str, Unit]
) -> None:
    table.remarks.append(
        "The whitepaper subtracts unrounded values, so its differences can be one digit off these."
    )
    for t in _each_utility(table, settings):
        t.subheading("Filed")
        filed = {
            key: t.input(f"filed.{key}", names[key], unit, "the utility's filing", short="Filed")
            for key, unit in units.items()
        }
        t.subheading("Proposed")
        proposed = {
            key: t.input(f"proposed.{key}", names[key], unit, "Staff's results", short="Proposed")
            for key, unit in units.items()
        }
        t.subheading("Difference")
        for key, unit in units.items():
            t.line(f"difference.{key}", names[key], proposed[key] - filed[key], unit)


def _each_utility(table: Table, settings: WhitepaperSettings) -> Iterator[Block]:
    for utility in settings.utilities:
        file = f"table-{table.key}-{utility.key.replace('_', '-')}"
        yield table.across(utility.columns, utility.name, file=file)
