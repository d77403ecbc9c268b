"""The factor-augmented VAR."""
