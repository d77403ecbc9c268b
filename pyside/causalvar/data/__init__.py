"""Transforms, and the checked sample that a model is fitted to."""
