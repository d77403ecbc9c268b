"""The search for the causal order, by sparsity or by shape."""
