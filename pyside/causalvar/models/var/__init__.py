"""The unrestricted VAR, and the choice of its lags."""
