"""Regenerates rate filings as verified, live-formula Excel workbooks."""
