"""Normal-inverse-Wishart draws against their closed-form moments."""

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import causalvar as cv
from causalvar.models.bayes.wishart import WishartSampler, flat_posterior


def _sampler():
    model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]].iloc[60:90], lags=1)
    design = model._fit.design
    return model, WishartSampler(design=design, distribution=flat_posterior(design), seed=1)


def test_flat_posterior_has_its_closed_form_moments():
    model, sampler = _sampler()
    draws, x = sampler(0, 20_000), model._fit.design.rows()[:, :3]
    scale, df = (model.resid.T @ model.resid).to_numpy(), model.nobs
    mean = scale / (df - 3)
    assert_allclose(draws.sigma.mean(axis=0), mean, rtol=0.015)
    assert_allclose(draws.sigma.var(axis=0).diagonal(), 2 * mean.diagonal() ** 2 / (df - 5), 0.07)
    coef = np.concatenate([draws.lag_matrices[:, 0], draws.terms.mT], axis=2).reshape(-1, 6)
    root = np.linalg.cholesky(np.kron(mean, np.linalg.inv(x.T @ x)))
    standard = np.linalg.solve(root, (coef - model.coef.to_numpy().T.ravel()).T)
    assert_allclose(standard.mean(axis=1), 0, atol=0.03)
    assert_allclose(np.cov(standard), np.eye(6), atol=0.04)


def test_a_draw_does_not_depend_on_its_run():
    sampler = _sampler()[1]
    whole, part = sampler(0, 40), sampler(13, 20)
    assert_array_equal(part.lag_matrices, whole.lag_matrices[13:33])
    assert_array_equal(part.sigma, whole.sigma[13:33])
