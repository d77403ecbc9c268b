"""Dates: reading them from cells and columns, their frequency, and gaps in them."""
