"""Compiled code: arrays in, arrays out; no pandas and no names."""
