"""How large an input may be. Each limit is well above real use; past it, a run is refused."""

MAX_FILE_BYTES = 100_000_000
MAX_UNZIPPED_BYTES = 200_000_000
MAX_FILES = 5_000  # in one zip or folder

# One table or market file. A year of PJM prices for every zone has 200,000 rows of 14 columns.
MAX_ROWS = 500_000
MAX_COLUMNS = 1_000
MAX_TABLE_CELLS = 5_000_000

# One workbook. A year of hours has 35,000 inputs and formulas. This leaves room for the workings
# that methods have gained on a case that release 1.0 just allowed.
MAX_CELLS = 1_200_000
# Its file has two or three times as many, with the labels, Notes and Case record.
MAX_SAVED_CELLS = 4_000_000

MAX_LISTED = 5_000  # rows that give a case its shape, such as FERC lines
MAX_SCENARIOS = 100_000
MAX_BILLING_DAYS = 1_100
