"""Granger's tests and Geweke's measures."""
