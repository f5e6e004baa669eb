"""Auditing a saved workbook, and importing its inputs."""
