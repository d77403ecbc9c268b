"""Threshold VARs, whose coefficients depend on the level of one variable."""
