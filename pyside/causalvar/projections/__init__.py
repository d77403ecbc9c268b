"""Responses estimated by one regression for each horizon."""
