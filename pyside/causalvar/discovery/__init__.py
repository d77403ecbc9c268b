"""Searches for structure: chains, graphs, general-to-specific and the order search."""
