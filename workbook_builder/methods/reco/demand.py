"""Demand charges: one derived from the capacity cost, or several blocks given as inputs."""

import operator
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce

from workbook_builder.methods.bgs.obligations import CAPACITY
from workbook_builder.methods.bgs.seasons import SEASONS, BySeason
from workbook_builder.methods.reco.settings import RecoSettings
from workbook_builder.model.functions import ratio, rounded
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, PER_KW_MONTH, SHARE, Unit

_BILLED_KW = Unit("kW-months", 0, 0)
_ALL_KW = ""


@dataclass(frozen=True)
class DemandCharges:
    """`charges` are by season, then by block; `shares` are the blocks' shares of billed kW."""

    charges: dict[str, dict[str, Line]]
    shares: Mapping[str, Term]
    billed_kw: BySeason
    revenue: BySeason

    def revenue_at(self, season: str, charges: Mapping[str, Term]) -> Term:
        """In dollars."""
        if _ALL_KW in charges:
            return charges[_ALL_KW] * self.billed_kw[season]
        weighted = (self.shares[block] * charge for block, charge in charges.items())
        blended: Term = reduce(operator.add, weighted)
        return blended * self.billed_kw[season]


def derive_charges(t: Block, settings: RecoSettings, capacity: BySeason) -> DemandCharges:
    keys, places = settings.roster.demand, settings.demand_charge_places
    unit, source = PER_KW_MONTH.shown(places), "the season's monthly billed demands, added up"
    billed_kw: BySeason = {
        season: t.input(
            f"{season}.billed_kw",
            f"{name} billed kW",
            _BILLED_KW,
            source,
            members=keys,
            group="Load",
        )
        for season, name in SEASONS.items()
    }
    charges: dict[str, dict[str, Line]] = {season: {} for season in SEASONS}
    for season, name in SEASONS.items():
        for block in settings.demand_blocks:
            charges[season][block.key] = t.input(
                f"{season}.demand.{block.key}",
                f"{name} demand charge, {block.name}",
                unit,
                "set outside this workbook",
                members=keys,
                group=CAPACITY,
            )
        if not settings.demand_blocks:
            charge = rounded(ratio(capacity[season].only(keys), billed_kw[season]), places)
            charges[season][_ALL_KW] = t.line(
                f"{season}.demand", f"{name} demand charge", charge, unit
            )

    demand = DemandCharges(charges, _block_shares(t, settings), billed_kw, {})
    for season, name in SEASONS.items():
        revenue = demand.revenue_at(season, charges[season])
        demand.revenue[season] = t.line(
            f"{season}.demand_revenue", f"{name} demand revenue", revenue, DOLLARS
        )
    return demand


def _block_shares(t: Block, settings: RecoSettings) -> dict[str, Term]:
    """An input for each block but the last, which takes the rest."""
    if not settings.demand_blocks:
        return {}
    *given, last = settings.demand_blocks
    keys = settings.roster.demand
    shares: dict[str, Term] = {
        block.key: t.input(
            f"{block.key}_share",
            f"Share of billed kW, {block.name}",
            SHARE,
            "billing records",
            members=keys,
            group="Load",
        )
        for block in given
    }
    rest = reduce(operator.sub, shares.values(), 1)
    label = f"Share of billed kW, {last.name}"
    return shares | {last.key: t.line(f"{last.key}_share", label, rest, SHARE, members=keys)}


def repeat_charges(t: Block, demand: DemandCharges) -> DemandCharges:
    charges = {
        season: {block: t.repeat(line) for block, line in lines.items()}
        for season, lines in demand.charges.items()
    }
    return replace(demand, charges=charges)
