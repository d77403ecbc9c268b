"""Identification by fixed cells of A, B and the long-run effects."""
