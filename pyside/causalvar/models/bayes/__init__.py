"""Bayesian VARs: the Minnesota prior, its hyperparameters, and posterior draws."""
