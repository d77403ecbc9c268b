"""The bridge between causalvar and R."""
