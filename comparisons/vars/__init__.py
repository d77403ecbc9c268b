"""Agreement with R's vars and with statsmodels."""
