"""Conditional independence graphs and their DAGs (Reale and Tunnicliffe Wilson)."""
