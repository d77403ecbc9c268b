"""Checks for models whose last step is beyond vars: a module for each, named after the step.

Each has ``check(comparison, model, standardised)``, which compares what is particular to it.
"""
