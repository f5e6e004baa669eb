"""The sheets of the workbooks that `diff` and `sweep` write."""
