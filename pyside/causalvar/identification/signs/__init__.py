"""Shocks that are known only up to a set: by signs, zeros and narratives."""
