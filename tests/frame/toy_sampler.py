"""A sampler whose draws have a known law: the covariance is scaled by u squared, weighted by u."""

import dataclasses

import numpy as np

from causalvar.core import seeds
from causalvar.core.recipe import Step, provides, step
from causalvar.core.record import record
from causalvar.models.base.build import build
from causalvar.models.base.draws import parameters_of
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import VAR
from causalvar.models.base.sampler import Source


@record
class ToySampler:
    fit: Fit
    seed: int

    def __call__(self, first, count):
        u = seeds.uniforms(self.seed, seeds.stream_of("toy"), first, count, 1)[:, 0]
        one = parameters_of(self.fit)
        arrays = ("free", "lag_matrices", "terms", "failed")
        many = {name: np.repeat(getattr(one, name), count, axis=0) for name in arrays}
        return dataclasses.replace(one, **many, sigma=one.sigma * u[:, None, None] ** 2, weight=u)


@step("toy_scaled")
def _keep(fit):
    return fit


@provides("toy_scaled", "sampler")
def _source(model, settings):
    fit = model._fit.base or model._fit
    sampler = ToySampler(fit=fit, seed=settings.seed)
    return Source(sampler=sampler, centre=parameters_of(fit), noun="toy draw")


def scaled(model):
    return build(VAR, model._fit, Step(verb="toy_scaled", options={}), "Toy VAR", parent=model)
