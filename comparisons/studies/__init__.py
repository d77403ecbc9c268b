"""Seeded simulations with a known truth."""
