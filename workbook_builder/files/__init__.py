"""Users' files: the one place that reads and writes their bytes."""
