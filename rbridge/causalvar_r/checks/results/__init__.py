"""Checks of a result with its own options: a module for each kind.

Each has ``check(comparison, result, model, options)``, where ``options`` are the verb's.
"""
