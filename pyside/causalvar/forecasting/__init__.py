"""Forecasts and scenarios: their origin, conditions, distribution and units."""
