"""Policy counterfactuals."""
