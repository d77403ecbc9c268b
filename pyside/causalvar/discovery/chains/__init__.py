"""Causal chains in the residuals (Swanson and Granger)."""
