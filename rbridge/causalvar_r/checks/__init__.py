"""The cross-check against R: our side of each comparison, and R's in the ``.R`` files."""
