"""Monte Carlo experiments, and the whole job as one value."""
