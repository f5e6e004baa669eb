"""New Jersey's BGS riders: the reconciliation charge and hourly (CIEP) service."""
