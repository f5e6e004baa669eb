"""The headings and row labels that Rockland's tables share."""

from functools import partial

from workbook_builder.methods.bgs.elements import ALL, BLOCKS, PERIODS
from workbook_builder.methods.bgs.numbering import numbered_table

FACTORS_PART, RATES_PART, TRUE_UP_PART = "Attachment B", "Attachment C", "Attachment D"

RECO_PERIODS = PERIODS | {"on_peak": "RECO On pk", "off_peak": "RECO Off pk"}
KWH_CHARGES = (
    ALL
    | {"all": "All kWh", "on_peak": "Peak kWh", "off_peak": "Off-Peak kWh"}
    | (BLOCKS | {"block_1": "Block1", "block_2": "Block2"})
)

numbered = partial(numbered_table, FACTORS_PART)
