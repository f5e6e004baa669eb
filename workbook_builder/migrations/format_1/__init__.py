"""Format 1: the folders and workbooks of release 1.0, which do not describe themselves."""
