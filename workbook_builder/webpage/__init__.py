"""The `report` command: one self-contained HTML page to read, trace and print."""
