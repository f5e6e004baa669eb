"""The customers whose bills are compared, and what each is billed on in a month."""

from dataclasses import dataclass

from workbook_builder.methods.acos.charges import BUYBACK, CONTRACT, KW_DAYS, PEAK, SUPER_PEAK
from workbook_builder.methods.acos.layout import Parts
from workbook_builder.model.book import Book
from workbook_builder.model.units import KW

PART = "Bill impacts"
NOT_TABLE_4 = (
    "The whitepaper's Table 4 cannot be reproduced, because it does not print its load profiles. "
    "These bills follow from the profiles that this study states."
)
QUANTITIES = {
    CONTRACT: ("contract kW", KW, "standby contract demand"),
    PEAK: ("peak kW-days", KW_DAYS, "each day's highest peak kW, added over the month"),
    SUPER_PEAK: ("super-peak kW-days", KW_DAYS, "the same for the super-peak period"),
    BUYBACK: ("export kW", KW, "the highest export"),
}


@dataclass(frozen=True)
class Customer:
    """`pays` lists the charges billed besides the customer charge."""

    key: str
    name: str
    description: str
    pays: tuple[str, ...]


_STANDBY = (CONTRACT, PEAK, SUPER_PEAK)
SERVICES = (
    Customer("standby", "Standby", "takes power and exports none", _STANDBY),
    Customer("buyback", "Buyback", "only exports", (BUYBACK,)),
    Customer("combined", "Combined", "takes power and exports", (*_STANDBY, BUYBACK)),
)
STAND_ALONE = Customer(
    "stand_alone", "Stand-alone", "storage with no host load, charged off-peak", (CONTRACT, BUYBACK)
)
SCENARIOS = (
    Customer(
        "offsets_super_peak",
        "Offsets super peak",
        "storage covers all super-peak demand",
        (CONTRACT, PEAK),
    ),
    Customer(
        "offsets_peak", "Offsets peak", "storage covers all peak and super-peak demand", (CONTRACT,)
    ),
    Customer(
        "oversized", "Oversized", "storage covers both periods and exports", (CONTRACT, BUYBACK)
    ),
    STAND_ALONE,
    Customer("peaky", "Peaky", "no storage, and much of its demand in the peak", _STANDBY),
    Customer("inverted", "Inverted", "no storage, and its highest demand off-peak", _STANDBY),
)


def profiles_table(book: Book, classes: dict[str, str]) -> dict[Customer, Parts]:
    table = book.table(
        "profiles",
        "Monthly load profiles",
        name="Profiles",
        part=PART,
        description=NOT_TABLE_4,
        group="Load profiles",
    )
    table.remarks.append("The last six are the scenarios of the whitepaper's Table 3.")
    profiles: dict[Customer, Parts] = {}
    for customer in (*SERVICES, *SCENARIOS):
        block = table.across(classes, f"{customer.name}: {customer.description}", file="profiles")
        profiles[customer] = {
            key: block.input(f"{customer.key}.{key}", f"{customer.name}: {label}", unit, source)
            for key, (label, unit, source) in QUANTITIES.items()
            if key in customer.pays
        }
    return profiles
