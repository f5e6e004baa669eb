"""The declarations of each method: its tables, as the filing prints them."""
