"""Checking and comparing: against the reference, the filing, and other versions."""
