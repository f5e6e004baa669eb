"""Cases: the data that a method is run on, as folders of TOML and CSV."""
