"""Hourly prices and usage from market and meter files, as they were downloaded.

A file is sorted into series by what it says of its figures (`entries`, `green_button`), one is
chosen (`prices`, `usage`), and its entries are given their hours (`stamps`, `timeline`).
"""

from workbook_builder.cases.market.hourly import Hourly, require_period
from workbook_builder.cases.market.prices import read_prices
from workbook_builder.cases.market.series import Wanted
from workbook_builder.cases.market.usage import read_usage

__all__ = ["Hourly", "Wanted", "read_prices", "read_usage", "require_period"]
