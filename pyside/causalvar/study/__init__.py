"""The whole job in one call: `analyze` and its parts."""
