"""Tables of labelled expressions. Knows no utility and no file format."""
