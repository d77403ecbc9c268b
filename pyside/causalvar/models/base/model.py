"""The results that the fitting verbs return: a fit with its names, recipe and notes."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar, get_args

import numpy as np
import pandas as pd
from scipy import special

from causalvar.cases.result import Cases
from causalvar.core.errors import ModelError, listed
from causalvar.core.parts import Part, is_part
from causalvar.core.recipe import Ability, Recipe, Trait, from_trait
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table, Test
from causalvar.core.type_checks import require
from causalvar.core.types import Array
from causalvar.core.versions import aside
from causalvar.models.base import algebra
from causalvar.models.base.fit import POSTERIOR, Fit
from causalvar.models.base.graph_export import Exportable, Graph, structure_graph
from causalvar.models.base.load_checks import are_hyperparameters, require_sound
from causalvar.models.base.summary import model_summary, regression_table

Kind = TypeVar("Kind", bound="Model")

# The fields that belong to least squares, and that a posterior lacks.
_SAMPLING_FIELDS = ("tvalues", "pvalues")


class _NoSamplingTheory(ModelError, AttributeError):
    """Says why a field is missing, and still lets ``hasattr`` answer."""


@record
class Model(Result):
    """What every model has. Fields that only some have are listed with the verb that adds them.

    Attributes
    ----------
    loglik : float
        The maximum of the log-likelihood.
    overid : Test or None
        The likelihood-ratio test of the model's restrictions, if it has any.
    general : Model or None
        The model that a search began from.
    recipe : tuple of Step
        The steps that made the model, which bootstraps and Monte Carlo experiments replay.
    """

    loglik: float
    overid: Test | None
    general: "Model | None"
    recipe: Recipe
    _fit: Fit
    _stderr: Array
    _title: str
    # The number of estimated parameters, those of the covariance among them.
    _parameters: int
    # The fields that only some models have, by their public names.
    _parts: dict[str, Any]
    # The notes that a model made from this one inherits.
    _lasting_notes: tuple[str, ...]
    # For each step in which the data chose an option, the options that would choose it again.
    _choices: dict[str, dict[str, Any]] | None = aside()

    _chart: ClassVar[str] = "model"

    rank = Part[int](
        "The number of cointegrating relations, in a model made from a VECM.", inherited=True
    )
    alpha = Part[pd.DataFrame]("How each variable adjusts to each relation.", inherited=True)
    alpha_stderr = Part[pd.DataFrame]("The standard errors of ``alpha``.", inherited=True)
    beta = Part[pd.DataFrame]("The cointegrating relations, in columns.", inherited=True)
    beta_stderr = Part[pd.DataFrame]("The standard errors of ``beta``.", inherited=True)
    signs = Part[pd.DataFrame]("After a reduction, the signs of the coefficients by lag.")
    reliability = Part[pd.DataFrame]("After a reduction, how well each holds in subsamples.")
    log = Part[pd.DataFrame]("After a reduction, what was deleted and why.")
    general_tests = Part[pd.DataFrame]("After a reduction, the general model's diagnostics.")
    reduction_test = Part[Test]("After a reduction, the test against the general model.")
    hyperparameters = Part[dict[str, Any]](
        "In a model made from `bvar`, those of the prior.", are_hyperparameters, inherited=True
    )
    log_evidence = Part[float](
        "The log marginal likelihood, given ``hyperparameters``.", inherited=True
    )
    scales = Part[pd.DataFrame](
        "With stochastic volatility, each residual's posterior mean scale by date.", inherited=True
    )
    convergence = Part[pd.DataFrame](
        "If a chain was run, ``rhat effective`` by parameter.", inherited=True
    )
    filled = Part[pd.DataFrame]("The data, with the posterior mean in each hole.", inherited=True)
    filled_stderr = Part[pd.DataFrame]("The posterior deviations of ``filled``.", inherited=True)
    dependence = Part[Test]("In a panel, the test that the units share no shocks.", inherited=True)
    factors = Part[pd.DataFrame]("In a factor model, the factors by date.", inherited=True)
    loadings = Part[pd.DataFrame]("Each series' constant and loadings.", inherited=True)
    explained = Part[pd.Series]("Each series' R-squared on the model's variables.", inherited=True)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name in _SAMPLING_FIELDS:
                raise _NoSamplingTheory(
                    f"a model made from cv.bvar has no {name}: coef and stderr are posterior "
                    "means and standard deviations."
                )
            hint = "; print() it for its summary" if name == "summary" else ""
            raise AttributeError(f"this {type(self).__name__} has no '{name}'{hint}")

    def _require_sound(self) -> None:
        require_sound(self._fit, self._stderr, self.recipe)
        for name, value in self._parts.items():
            require(
                is_part(type(self), name) and getattr(type(self), name).check(value), f"'{name}'"
            )
        require(not self._is_posterior or "hyperparameters" in self._parts, "'_parts'")

    def __dir__(self) -> list[str]:
        names = set(super().__dir__()) - set(_SAMPLING_FIELDS if self._is_posterior else ())
        return [name for name in names if name in self._parts or not is_part(type(self), name)]

    @property
    def names(self) -> list[str]:
        """The variables, in the data's column order."""
        return list(self._fit.design.names)

    @property
    def lags(self) -> int:
        """The number of lags, in levels."""
        return self._fit.design.lags

    @property
    def nobs(self) -> int:
        """The number of rows fitted."""
        return self._fit.design.nobs

    @property
    def coef(self) -> pd.DataFrame:
        """Coefficients, regressors by equations. An excluded one is exactly 0."""
        return self._by_regressor(self._fit.coef)

    @property
    def stderr(self) -> pd.DataFrame:
        """Standard errors, shaped like ``coef``; 0 for an excluded coefficient."""
        return self._by_regressor(self._stderr)

    @property
    def tvalues(self) -> pd.DataFrame:
        """Coefficients over their standard errors; 0 for an excluded coefficient."""
        return self._by_regressor(self._tvalues)

    @property
    def pvalues(self) -> pd.DataFrame:
        """Two-sided p-values on each equation's degrees of freedom; 1 for an excluded one."""
        freedom = self._fit.freedom
        return self._by_regressor(2 * special.stdtr(freedom, -np.abs(self._tvalues)))

    @property
    def resid(self) -> pd.DataFrame:
        """The reduced form's residuals, dated and not weighted."""
        return self._dated(self._fit.resid)

    @property
    def fitted(self) -> pd.DataFrame:
        """The reduced form's fitted values, in levels."""
        design = self._fit.design
        return self._dated(design.sample.values[design.at()] - self._fit.resid)

    @property
    def lag_matrices(self) -> Array:
        """The reduced form in levels, ``[lag, equation, variable]``."""
        return self._fit.lag_matrices.copy()

    @property
    def roots(self) -> Array:
        """The moduli of the companion matrix's eigenvalues, largest first."""
        return self._fit.roots.copy()

    @property
    def sigma(self) -> pd.DataFrame:
        """The covariance of the reduced-form errors that lies behind the responses."""
        return self._square(self._fit.sigma)

    def _is(self, trait: Trait) -> bool:
        """Whether a step of the recipe has this trait."""
        return bool(from_trait(self.recipe, trait))

    @property
    def _is_recursive(self) -> bool:
        """Whether it has ``order`` and ``parents``, which any later reduction keeps."""
        return "order" in self._parts

    @property
    def _is_discovered(self) -> bool:
        """Whether a search found its ``arrows``."""
        return "arrows" in self._parts

    @property
    def _is_posterior(self) -> bool:
        return self._fit.estimator == POSTERIOR

    @property
    def _tvalues(self) -> Array:
        if self._is_posterior:
            raise AttributeError
        coef = self._fit.coef
        return np.divide(coef, self._stderr, out=np.zeros_like(coef), where=self._stderr > 0)

    @property
    def _shown_rows(self) -> int:
        """How many of Z's columns ``coef`` lists: same-period ones only in structural equations."""
        design = self._fit.design
        structural = self._is_recursive or self._fit.free[design.m :].any()
        return design.m + design.k * bool(structural)

    def _by_regressor(self, values: Array) -> pd.DataFrame:
        rows = self._shown_rows
        return pd.DataFrame(values[:rows], self._fit.design.labels[:rows], self.names, copy=True)

    def _dated(self, values: Array) -> pd.DataFrame:
        return pd.DataFrame(values, self._fit.design.row_labels, self.names, copy=True)

    def _square(self, values: Array) -> pd.DataFrame:
        return pd.DataFrame(values, self.names, self.names, copy=True)

    def _views(self) -> dict[str, Any]:
        public = (name for name in dir(self) if not name.startswith("_"))
        derived = [name for name in public if isinstance(getattr(type(self), name, None), property)]
        return {name: getattr(self, name) for name in derived} | self._parts

    def _axes(self) -> dict[str, list[Any]]:
        return {"lag_matrices": [list(range(1, self.lags + 1)), self.names, self.names]}

    def _summary(self) -> Summary:
        return model_summary(self)

    def to_frame(self) -> pd.DataFrame:
        """One row for each estimated coefficient: ``equation regressor coef stderr t pvalue``."""
        equation, row = np.nonzero(self._fit.free.T)
        fields = {"coef": self.coef, "stderr": self.stderr}
        if not self._is_posterior:
            fields |= {"t": self.tvalues, "pvalue": self.pvalues}
        return pd.DataFrame(
            {
                "equation": self.coef.columns[equation],
                "regressor": self.coef.index[row],
                **{name: frame.to_numpy()[row, equation] for name, frame in fields.items()},
            }
        )

    def to_latex(self, *, digits: int = 3, labels: Mapping[str, str] | None = None) -> str:
        """The coefficients over their standard errors, and the model's other tables, as LaTeX."""
        others = [part for part in model_summary(self, equations=False) if isinstance(part, Table)]
        return self._latex([regression_table(self), *others], digits, labels)


@record
class VAR(Model):
    """A reduced-form vector autoregression, unrestricted or with some coefficients at zero."""


@record
class VECM(Model):
    """A vector error-correction model. It adds ``alpha``, ``beta`` and ``rank``."""


@record
class SEM(Model):
    """A simultaneous-equation model, whose ``coef`` holds the structural equations."""

    first_stage = Part[pd.DataFrame]("The strength of the instruments.")
    instruments = Part[list[str]]("The instruments.")
    endogenous = Part[list[str]]("The endogenous variables that have no equation.")
    added = Part[dict[str, list[str]]]("After `enrich`, the candidates that each equation took.")
    joint = Part[Test]("After `enrich`, the test of all candidates together.")


@record
class SVAR(Exportable, Model):
    """A model with identified shocks.

    A recursive one adds ``order`` and ``parents``, and its ``coef`` holds the structural
    equations. A discovered one adds ``arrows`` and ``rivals``.
    """

    # The model whose shocks this one only identifies, if it leaves that model's coefficients alone.
    _reduced: Model | None = None
    # The same model before `name_shocks`.
    _unnamed: "SVAR | None" = None

    order = Part[list[str]]("In a recursive model, the variables with causes before effects.")
    parents = Part[dict[str, list[str]]]("In a recursive model, each one's same-period causes.")
    arrows = Part[pd.DataFrame]("After `discover`, each arrow and what directs it.")
    rivals = Part[pd.DataFrame]("After `discover`, the structures that fit nearly as well.")
    a = Part[pd.DataFrame]("A, in A u = B e.")
    a_stderr = Part[pd.DataFrame]("The standard errors of ``a``.")
    b = Part[pd.DataFrame]("B, in A u = B e.")
    b_stderr = Part[pd.DataFrame]("The standard errors of ``b``.")
    long_run = Part[pd.DataFrame]("The long-run effects of the shocks, if they were restricted.")
    long_run_stderr = Part[pd.DataFrame]("The standard errors of ``long_run``.")
    tails = Part[pd.DataFrame]("With independent shocks, each one's degrees of freedom.")
    independence = Part[Test]("With independent shocks, the test that they are.")
    identification = Part[Test]("The test that shape or volatility identifies the shocks.")
    variance_ratios = Part[pd.Series]("Each shock's variance after the break, over that before.")

    @property
    def shock_names(self) -> list[str]:
        """The identified shocks; by default they have the variables' names."""
        return list(self._fit.shock_labels.names)

    @property
    def impact(self) -> pd.DataFrame:
        """Variables by one-standard-deviation shocks."""
        return pd.DataFrame(self._fit.orthogonal_impact, self.names, self.shock_names, copy=True)

    @property
    def shocks(self) -> pd.DataFrame:
        """The identified shocks, dated, in standard deviations."""
        identified = structural_shocks(self._fit)[:, : len(self.shock_names)]
        return pd.DataFrame(identified, self._fit.design.row_labels, self.shock_names)

    def _graph(self) -> Graph:
        return structure_graph(self)


def structural_shocks(fit: Fit) -> Array:
    """The weighted residuals as orthogonal shocks ``[T, K]``, the identified ones first."""
    scale = algebra.deviations(fit.sigma)
    return np.linalg.solve(fit.root / scale[:, None], (fit.weighted_resid / scale).T).T


# What a verb needs that works from any draws of the parameters.
LINEAR: tuple[Ability, ...] = ("linear",)


def fit_of(model: Any, verb: str, needs: Sequence[Ability] = get_args(Ability)) -> Fit:
    """The numbers inside a model that has what the verb needs: by default, every ability."""
    if isinstance(model, Cases):
        raise ModelError(f"{verb} takes one model at a time. Choose one of the cases by its label.")
    if not isinstance(model, Model):
        raise ModelError(
            f"{verb} needs a fitted model, not a {type(model).__name__}. Fit one with cv.var(data)."
        )
    # Only a reduction can do without the reduced form.
    if isinstance(model, SEM) and model.endogenous and verb != "gets":
        raise ModelError(
            f"{verb} needs a complete system, but there is no estimated equation for "
            f"{listed(model.endogenous)}. Give each an equation, or substitute the identities."
        )
    for each in model.recipe:
        for ability, reason in each.kind.lacks.items():
            if ability in needs:
                raise ModelError(f"{verb} cannot take this model: {reason}")
    return model._fit


def unnamed(model: Kind) -> Kind:
    """The model before `name_shocks`, for work in which the shocks' labels play no part."""
    return getattr(model, "_unnamed", None) or model
