"""The tree of cells behind a number, or ahead of it."""
