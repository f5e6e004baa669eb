"""The bill impact scenarios of the whitepaper's Table 3."""

from workbook_builder import Axis

SCENARIO = Axis(
    "customer",
    {
        "offsets_super_peak": "Offsets All Super Peak",
        "offsets_peak": "Offsets All Peak",
        "oversized": "Oversized",
        "stand_alone": "Stand-Alone",
        "peaky": "Standby - Peaky",
        "inverted": "Standby - Inverted",
    },
)
_DESCRIPTIONS = (
    "storage, charged off-peak, covers all super-peak use, so there is no super-peak charge",
    "storage, charged off-peak, covers all peak and super-peak use, so there is no as-used charge",
    "storage, charged off-peak, covers both periods and has energy left to export",
    "storage with no host load, which charges off-peak and exists to export",
    "no storage, and demand that is concentrated in the peak period",
    "no storage, and demand that is highest outside the peak period",
)
TABLE_3 = [f"{name}: {text}." for name, text in zip(SCENARIO.values(), _DESCRIPTIONS, strict=True)]
