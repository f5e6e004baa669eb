"""Lines that every table of all-in unit costs has."""

from workbook_builder.methods.bgs.elements import ByElement, add_to, element_label
from workbook_builder.methods.bgs.load import Load
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import PER_MWH


def add_cost_line(t: Block, costs: ByElement, season: str, element: str, cost: Term) -> Line:
    line = t.line(f"{season}.{element}", element_label(season, element), cost, PER_MWH)
    add_to(costs, season, element, line)
    return line


def average_costs(t: Block, grand_total: Term, load: Load, node_mwh: Term) -> Line:
    """Returns the average at transmission nodes, which bid factors are multiples of."""
    dollars = grand_total * 1000
    t.line("average.customer", "Average at the customer", dollars / load.annual.total, PER_MWH)
    return t.line("average.node", "Average at transmission nodes", dollars / node_mwh, PER_MWH)
