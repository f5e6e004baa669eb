"""What every layer uses: errors, limits, labels, rounding, the clock and plain-text reports."""
