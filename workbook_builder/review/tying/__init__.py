"""A case beside its filing's printed figures."""
