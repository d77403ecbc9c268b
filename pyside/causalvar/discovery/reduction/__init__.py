"""General-to-specific reduction (Krolzig)."""
