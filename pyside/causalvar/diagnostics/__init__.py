"""Residual, stability and unit-root tests."""
