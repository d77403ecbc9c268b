"""A model with stochastic volatility is checked as any other from chains."""

from causalvar_r.checks.by_step.bvar_chain import check

__all__ = ["check"]
