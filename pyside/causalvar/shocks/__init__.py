"""Ways of identifying shocks that bring their own inference."""
