"""Responses, decompositions, forecasts and simulation."""
