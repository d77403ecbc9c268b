"""Shocks identified by external instruments, and inference that allows for weak ones."""
