"""Every scheme that identifies shocks."""
