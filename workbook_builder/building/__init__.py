"""Building a workbook: write it, prove it, and report."""
