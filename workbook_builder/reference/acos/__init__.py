"""New York's allocated cost of service (ACOS) method for standby and buyback rates."""
