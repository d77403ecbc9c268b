"""Agreement with other tools, replications of the papers, simulations and benchmarks."""
