"""Hourly prices and usage from market and meter files, as they were downloaded."""

from workbook_builder.cases.market.series import Hourly, read_prices, read_usage, require_period

__all__ = ["Hourly", "read_prices", "read_usage", "require_period"]
