"""A model's reduced form, prepared once for the Granger tests of any groups."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from causalvar.causality.equations import EquationsUnderTest
from causalvar.causality.groups import Groups, in_words, require_lags
from causalvar.causality.hypotheses import Case, error_correction_cases, lags_are_zero
from causalvar.causality.wald import by_least_squares, kept_regressors, system_wald
from causalvar.core import limits
from causalvar.core.arguments import choice, whole
from causalvar.core.errors import ModelError, counted
from causalvar.core.recipe import has_search
from causalvar.core.result import Test, make_test
from causalvar.core.types import Workers
from causalvar.core.workers import map_draws
from causalvar.models.base.build import AFTER_SEARCH, NEAR_ONE
from causalvar.models.base.covariance import COVARIANCES
from causalvar.models.base.design_checks import checked_design
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import Model
from causalvar.models.var.var import fit_unrestricted

_REFITTED = "The test refits the reduced form by OLS, on the regressors that are left in it."


class Wild(NamedTuple):
    """How to draw the wild bootstrap."""

    draws: int
    seed: int
    workers: Workers
    progress: bool | None


class Tester(NamedTuple):
    """A reduced form, ready to be asked about any two groups. ``rank`` is None but in a VECM."""

    fit: Fit
    lags: int
    rank: int | None
    cov: str
    notes: list[str]
    wild: Wild | None = None

    @property
    def name(self) -> str:
        """Which test this is."""
        extra = self.fit.design.lags - self.lags
        details = [
            *["in the error-correction model"] * (self.rank is not None),
            *[f"with {counted(extra, 'extra lag')} in levels (Toda-Yamamoto)"] * bool(extra),
            *[f"{self.cov.upper()} covariance"] * (self.cov != "classic"),
        ]
        if self.wild:
            details.append(f"p-value from {counted(self.wild.draws, 'wild bootstrap draw')}")
        return ", ".join(["Granger causality", *details])

    @property
    def all_notes(self) -> list[str]:
        """The model's notes, and one if its own estimates are not the ones tested."""
        return self.notes + [_REFITTED] * (self._uses_ols and not by_least_squares(self.fit))

    @property
    def freedom(self) -> int:
        """The denominator's degrees of freedom: those of all equations, as in ``vars``."""
        return int(self.fit.design.nobs * self.fit.design.k - kept_regressors(self.fit).sum())

    @property
    def _uses_ols(self) -> bool:
        plain = self.cov == "classic" and self.wild is None
        # A coefficient that is fixed at a number other than 0 has no variance of its own.
        fixed = bool(self.fit.coef[~self.fit.free].any())
        return by_least_squares(self.fit) or fixed or not plain

    def test(self, groups: Groups) -> Test | None:
        """The test, or None if the model itself imposes the null."""
        if self.rank is None:
            cases = [lags_are_zero(self.fit.design, groups.causes, self.lags)]
        else:
            cases = error_correction_cases(self.fit, groups, self.rank)
        tests = []
        for case in cases:
            if (test := self._test_case(groups, case)) is None:
                return None
            tests.append(test)
        # The null holds if any case does, so it falls only when all do.
        return max(tests, key=lambda test: (test.pvalue, -test.statistic))

    def _test_case(self, groups: Groups, case: Case) -> Test | None:
        design, kept = self.fit.design, kept_regressors(self.fit)
        equations = EquationsUnderTest(
            design=design,
            kept=kept,
            effects=groups.effects,
            contrasts=case.contrasts,
            cov=self.cov,
            seed=self.wild.seed if self.wild else 0,
        )
        if self._uses_ols:
            wald = equations.wald()
        else:
            wald = system_wald(self.fit, groups.effects, case.contrasts)
        statistic, df = wald.statistic + case.statistic, wald.df + case.df
        if not df:
            return None
        verb = "does" if len(groups.causes) == 1 else "do"
        test = make_test(
            self.name,
            f"{in_words(design.names, groups.causes)} {verb} not Granger-cause "
            f"{in_words(design.names, groups.effects, 'or')}",
            statistic / df,
            (df, self.freedom),
            notes=self.all_notes,
            seed=self.wild and self.wild.seed,
        )
        if self.wild is None or not wald.df:
            return test
        return dataclasses.replace(test, pvalue=_wild_pvalue(equations, statistic, case, self.wild))


def granger_tester(model: Model, verb: str, cov: Any = "classic", extra_lags: Any = 0) -> Tester:
    """Check the options, and refit the model if they ask for extra lags."""
    fit, rank = model._fit.base or model._fit, getattr(model, "rank", None)
    require_lags(fit.design, verb)
    cov, notes = choice(cov, "cov", COVARIANCES), [AFTER_SEARCH] * has_search(model.recipe)
    if extra := whole(extra_lags, "extra_lags", 0, limits.LAGS):
        if not kept_regressors(fit).all():
            raise ModelError(
                "extra_lags refits a VAR with every lag, which would undo this model's "
                "restrictions. Use it on the unrestricted model."
            )
        design, design_notes = checked_design(fit.design.sample, model.lags + extra)
        return Tester(fit_unrestricted(design), model.lags, None, cov, notes + design_notes)
    if rank is None and fit.roots[0] > NEAR_ONE:
        notes.append(
            f"The largest root, {fit.roots[0]:.4f}, is near one or above it, so the test may "
            "reject too often; in an unrestricted VAR, extra_lags=1 allows for unit roots."
        )
    return Tester(fit, model.lags, rank, cov, notes)


def _wild_pvalue(equations: EquationsUnderTest, statistic: float, case: Case, wild: Wild) -> float:
    """The share of draws at least as large, with the data counted as one of them."""
    most = equations.most_draws
    tasks = map_draws(
        equations, wild.draws, workers=wild.workers, progress=wild.progress, sizes=(most, most)
    )
    drawn = np.concatenate([part for _, part in tasks])
    if case.df:
        larger = special.chdtrc(case.df, np.maximum(statistic - drawn, 0)).sum()
    else:
        larger = (drawn >= statistic).sum()
    return float((larger + 1) / (wild.draws + 1))
