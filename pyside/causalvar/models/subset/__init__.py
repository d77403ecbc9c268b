"""VARs with some coefficients at zero."""
