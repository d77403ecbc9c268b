"""A model's reduced form, prepared once for the Granger tests of any groups."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from causalvar.causality.equations import EquationsUnderTest
from causalvar.causality.groups import Groups, in_words, require_lags
from causalvar.causality.hypotheses import Case, error_correction_cases, lags_are_zero
from causalvar.causality.small_sample import from_dates
from causalvar.causality.two_sided import run_of_rows, two_sided
from causalvar.causality.wald import Wald, by_least_squares, kept_regressors, system_wald
from causalvar.core import limits
from causalvar.core.arguments import choice, whole
from causalvar.core.errors import ModelError, counted, warn
from causalvar.core.notes import Note, code_of
from causalvar.core.recipe import has_search
from causalvar.core.result import Test, make_test, pvalue_text
from causalvar.core.types import Array, Workers
from causalvar.core.workers import map_draws
from causalvar.models.base.build import AFTER_SEARCH, NEAR_ONE, independence_notes
from causalvar.models.base.covariance import COVARIANCES
from causalvar.models.base.design import Design
from causalvar.models.base.design_checks import checked_design
from causalvar.models.base.fit import JACKKNIFE, Fit
from causalvar.models.base.model import LINEAR, Model, fit_of
from causalvar.models.base.panel import require_panel, with_units_absorbed
from causalvar.models.var.jackknife import fit_jackknife
from causalvar.models.var.var import fit_unrestricted

_HAC, _DATES = "newey-west", "dates"
# Units with so many times more rows than there are units leave a test its level.
_LONG_UNITS = 2
# The levels at which a rejection in short units must stand the jackknife.
_USUAL_LEVELS = (0.01, 0.05, 0.1)
_SHARED = Note(
    "The units share shocks, so the test adds up its scores by date (cov='dates').", "shared_shocks"
)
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
    hac_lags: int = 0
    leads: int = 0
    wild: Wild | None = None
    # In a panel of short units, the jackknife's fit; and whether its test may stand in.
    unbiased: Fit | None = None
    yields: bool = False

    @property
    def name(self) -> str:
        """Which test this is."""
        extra, details = self.fit.design.lags - self.lags, []
        if self.rank is not None:
            details.append("in the error-correction model")
        if extra:
            details.append(f"with {counted(extra, 'extra lag')} in levels (Toda-Yamamoto)")
        if self.leads:
            details.append(f"two-sided, with {counted(self.leads, 'lead')}")
        if self.cov == _HAC:
            details.append(f"Newey-West covariance with {counted(self.hac_lags, 'lag')}")
        elif self.cov == _DATES:
            details.append("scores added up by date")
        elif self.cov != "classic":
            details.append(f"{self.cov.upper()} covariance")
        if self.wild:
            details.append(f"p-value from {counted(self.wild.draws, 'wild bootstrap draw')}")
        return ", ".join(["Granger causality", *details])

    @property
    def all_notes(self) -> list[str]:
        """The model's notes, and one if its own estimates are not the ones tested."""
        return self.notes + (
            [_REFITTED] if self._uses_ols and not by_least_squares(self.fit) else []
        )

    @property
    def freedom(self) -> int:
        """The denominator's degrees of freedom: those of all equations, as in ``vars``."""
        if self.cov == _DATES:
            return len(self.fit.design.dates) - 1
        return _freedom(self.fit.design, kept_regressors(self.fit))

    @property
    def _uses_ols(self) -> bool:
        plain = self.cov in ("classic", _DATES) and self.wild is None
        # A coefficient that is fixed at a number other than 0 has no variance of its own.
        fixed = bool(self.fit.coef[~self.fit.free].any())
        return by_least_squares(self.fit) or fixed or not plain

    def test(self, groups: Groups) -> Test | None:
        """The test, or None if the model itself imposes the null.

        A rejection that the bias of a panel's constants could have made yields, or gets a warning.
        """
        own = self._own_test(groups)
        if own is None or self.unbiased is None or own.pvalue >= max(_USUAL_LEVELS):
            return own
        cov = _DATES if self.cov == _DATES else "classic"
        other = self._replace(fit=self.unbiased, cov=cov, hac_lags=0)._own_test(groups)
        if other is None or not any(own.pvalue < at <= other.pvalue for at in _USUAL_LEVELS):
            return own
        if self.yields:
            text = (
                "The units are so short that their constants bias the lags, so this is the test of "
                f"the jackknife's. Least squares gives {pvalue_text(own.pvalue)}, as with "
                f"cov='{cov}'."
            )
            return dataclasses.replace(other, notes=(*own.notes, Note(text, "jackknifed")))
        text = (
            "The rejection may come from the bias that the units' constants give the lags: with "
            f"cv.var's jackknife=True, which corrects that, {pvalue_text(other.pvalue)}."
        )
        return dataclasses.replace(own, notes=(*own.notes, warn(Note(text, "rejected_by_bias"))))

    def _own_test(self, groups: Groups) -> Test | None:
        design, null = self.fit.design, self._null(groups)
        if self.leads:
            design, contrasts, layout = two_sided(design, groups, self.leads)
            cases, targets = [Case(contrasts)], list(range(design.k))
            kept = np.ones((design.m, design.k), dtype=bool)
        else:
            kept, targets, layout = kept_regressors(self.fit), groups.effects, design
            if self.rank is None:
                cases = [lags_are_zero(design, groups.causes, self.lags)]
            else:
                cases = error_correction_cases(self.fit, groups, self.rank)
        tests = []
        for case in cases:
            equations = EquationsUnderTest(
                design=design,
                kept=kept,
                effects=targets,
                contrasts=case.contrasts,
                cov=self.cov,
                seed=self.wild.seed if self.wild else 0,
                hac_lags=self.hac_lags,
                runs=run_of_rows(layout) if self.hac_lags else None,
                date_of=layout.dates.of if self.cov == _DATES else None,
            )
            if (test := self._test_case(equations, case, null)) is None:
                return None
            tests.append(test)
        # The null holds if any case does, so it falls only when all do.
        small = _weakest([test.small_sample for test in tests if test.small_sample])
        return dataclasses.replace(_weakest(tests), small_sample=small)

    def _null(self, groups: Groups) -> str:
        names = self.fit.design.names
        verb = "does" if len(groups.causes) == 1 else "do"
        causes, effects = in_words(names, groups.causes), in_words(names, groups.effects, "or")
        null = f"{causes} {verb} not Granger-cause {effects}"
        others = sorted(set(range(len(names))) - {*groups.causes, *groups.effects})
        if self.leads > 1 and others:
            # A second lead of the effect also shows what reached it by way of a third variable.
            return f"{null}, directly or through {in_words(names, others, 'or')}"
        return null

    def _test_case(self, equations: EquationsUnderTest, case: Case, null: str) -> Test | None:
        if self._uses_ols:
            wald = equations.wald()
        else:
            wald = system_wald(self.fit, equations.effects, case.contrasts, self.cov == _DATES)
        whole = Wald(wald.statistic + case.statistic, wald.df + case.df)
        if not whole.df:
            return None
        if equations.date_of is None:
            small = equations.small_sample(whole, own=self._uses_ols and not case.df)
            statistic, freedom = (
                whole.statistic / whole.df,
                _freedom(equations.design, equations.kept),
            )
        else:
            small = from_dates(whole.statistic, whole.df, int(equations.date_of.max()) + 1)
            statistic, freedom = small.statistic, int(small.df2)
        test = make_test(
            self.name,
            null,
            statistic,
            (whole.df, freedom),
            notes=self.all_notes,
            seed=self.wild and self.wild.seed,
            small_sample=Test(
                name=f"For a small sample, {small.name}",
                null=null,
                statistic=small.statistic,
                df=(small.df, small.df2),
                pvalue=small.pvalue,
            ),
        )
        if self.wild is None or not wald.df:
            return test
        pvalue = _wild_pvalue(equations, whole.statistic, case, self.wild)
        return dataclasses.replace(test, pvalue=pvalue)


def _unbiased(fit: Fit) -> Fit | None:
    """The jackknife of an unrestricted panel, if its units are short enough to spoil a test."""
    design, sample = fit.design, fit.design.sample
    # The bias, in standard errors, grows with the root of the units over their rows.
    if not (fit.unrestricted and _LONG_UNITS * len(sample.units) ** 2 > design.nobs):
        return None
    try:
        absorbed = Design(sample=with_units_absorbed(sample), lags=design.lags)
        return fit_jackknife(fit_unrestricted(absorbed))
    except ModelError:
        return None


def _freedom(design: Design, kept: Array) -> int:
    return int(design.free_rows * design.k - kept.sum())


def _weakest(tests: list[Test]) -> Test:
    return max(tests, key=lambda test: (test.pvalue, -test.statistic))


def testable_fit(model: Any, verb: str) -> Fit:
    """The fit of a model whose coefficients have a sampling covariance, as a jackknife's have."""
    fit = fit_of(model, verb, LINEAR)
    return fit if fit.estimator == JACKKNIFE else fit_of(model, verb)


def granger_tester(
    model: Model,
    verb: str,
    cov: Any,
    extra_lags: Any,
    hac_lags: Any,
    leads: Any = 0,
    draws: int = 0,
) -> Tester:
    """Check the options, and refit the model if they ask for extra lags or for leads."""
    fit, rank = model._fit.base or model._fit, model._parts.get("rank")
    require_lags(fit.design, verb)
    notes: list[str] = [AFTER_SEARCH] if has_search(model.recipe) else []
    by_default = cov is None
    if by_default:
        cov = _DATES if fit.shares_shocks else "classic"
        notes += [_SHARED] if fit.shares_shocks else []
    cov = choice(cov, "cov", (*COVARIANCES, _HAC, _DATES))
    if cov == _DATES:
        require_panel(fit.design.sample, "cov='dates'")
    else:
        notes += independence_notes(fit, f"cov='{cov}'", " Leave cov to its default, 'dates'.")
    hac_lags = _checked_hac_lags(hac_lags, cov, fit.design.nobs)
    extra = whole(extra_lags, "extra_lags", 0, limits.LAGS)
    leads = whole(leads, "leads", 0, limits.LAGS)
    if extra and leads:
        raise ModelError("the test with leads allows for unit roots as it is. Drop extra_lags.")
    if extra or leads:
        if not kept_regressors(fit).all():
            raise ModelError(
                f"{'extra_lags' if extra else 'leads'} refits a VAR with every lag, which would "
                "undo this model's restrictions. Use it on the unrestricted model."
            )
        notes += [_REFITTED] if fit.estimator == JACKKNIFE else []
        design, design_notes = checked_design(fit.design.sample, model.lags + extra)
        fit, rank, notes = fit_unrestricted(design), None, notes + design_notes
    elif rank is None and fit.roots[0] > NEAR_ONE:
        notes.append(
            f"The largest root, {fit.roots[0]:.4f}, is near one or above it, so the test may "
            "reject too often; in an unrestricted VAR, extra_lags=1 allows for unit roots."
        )
    notes += [note for note in model.notes if code_of(note) == "short_units"]
    unbiased = None if rank is not None or leads or draws else _unbiased(fit)
    return Tester(
        fit, model.lags, rank, cov, notes, hac_lags, leads, unbiased=unbiased, yields=by_default
    )


def _checked_hac_lags(hac_lags: Any, cov: str, nobs: int) -> int:
    if hac_lags is None:
        # Newey and West's (1994) rule of thumb.
        return int(4 * (nobs / 100) ** (2 / 9)) if cov == _HAC else 0
    if cov != _HAC:
        raise ModelError(f"hac_lags is for cov='{_HAC}'.")
    return whole(hac_lags, "hac_lags", 0, min(nobs - 1, limits.LAGS))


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
