"""Books as Excel workbooks: placing, writing and reading back."""
