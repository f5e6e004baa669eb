"""Limits that the built-in methods set on their settings."""

MAX_CLASSES = 200
