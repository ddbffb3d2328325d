"""What the core has found, as the rows of result tables."""
