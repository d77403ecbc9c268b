"""Errors, limits, results, the wire format, recipes, seeds and workers."""
