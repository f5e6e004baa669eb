"""What New Jersey utilities share in pricing Basic Generation Service (BGS)."""
