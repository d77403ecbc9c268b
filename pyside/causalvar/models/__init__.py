"""Estimation and identification: VAR, subset VAR, SVAR, VECM and SEM."""
