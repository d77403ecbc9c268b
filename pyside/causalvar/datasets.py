"""Bundled data."""

from causalvar.data.bundled import us_macro

__all__ = ["us_macro"]
