"""New York's allocated cost of service (ACOS) for standby and buyback rates."""
