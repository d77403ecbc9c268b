"""Monte Carlo experiments on a recipe."""
