"""Identification by the shocks' shape, or by a change in their variances."""
