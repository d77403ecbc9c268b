"""Samples made of several runs of rows: excluded dates, and the units of a panel."""
