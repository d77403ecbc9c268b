"""Checks for models whose last step is beyond vars: a module for each, named after the step.

Each has ``check(ledger, model, neutral)``, which compares what is particular to such a model.
"""
