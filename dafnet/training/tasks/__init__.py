"""A Lightning module for each network."""
