"""Many scenarios of one case."""
