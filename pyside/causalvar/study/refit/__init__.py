"""A model's recipe on other rows or lags."""
