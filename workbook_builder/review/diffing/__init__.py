"""What changed between two cases, and what moved each rate."""
