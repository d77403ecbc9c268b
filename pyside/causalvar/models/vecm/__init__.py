"""Cointegration: the rank, and the error-correction model."""
