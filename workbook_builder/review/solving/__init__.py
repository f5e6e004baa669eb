"""Finds the inputs that give stated results."""
