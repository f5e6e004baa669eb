"""What PSE&G's rates are billed on: MWh by element, with summer blocks, and obligations."""

from collections.abc import Mapping

from workbook_builder.methods.bgs.elements import ALL, BLOCKS, billed
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.obligations import ObligationCosts
from workbook_builder.methods.bgs.seasons import SEASONS, SUMMER
from workbook_builder.model.terms import Term
from workbook_builder.model.units import MWH


class Billing:
    def __init__(self, load: Load, costs: ObligationCosts) -> None:
        self.load, self.obligations = load, costs.obligations
        self._volumes = {season: load.volumes(season) for season in SEASONS}
        summer, blocked = self._volumes[SUMMER], load.classes.blocked
        for block, words in BLOCKS.items():
            mwh = summer[ALL].only(blocked) * costs.blocks.shares[block]
            summer[block] = load.seasonal_block.line(
                f"summer.{block}", f"Summer {words} MWh", mwh, MWH
            )
        summer[ALL] = summer[ALL].without(blocked)

    def at(self, season: str, rates: Mapping[str, Term]) -> Term:
        """Each class's rates times its MWh."""
        return billed(rates, self._volumes[season])
