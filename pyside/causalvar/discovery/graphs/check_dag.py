"""Fitting one DAG, and testing it against the saturated model."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core.arguments import as_list, flag, positions, probability
from causalvar.core.errors import ModelError, abridged, counted
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table, pvalue_text
from causalvar.core.types import Array
from causalvar.discovery.graphs import refinement
from causalvar.discovery.graphs.correlations import Correlations, source_of
from causalvar.discovery.graphs.markov_classes import reversible
from causalvar.discovery.graphs.parent_sets import (
    ParentRegressions,
    cells_of,
    link_pairs,
    married,
    masks_of_cells,
    skeleton,
)
from causalvar.identification.recursive import arrows_of_parents, parents_of
from causalvar.models.base.graph_export import Exportable, Graph
from causalvar.models.base.model import Model
from causalvar.models.var.lags import penalties

_AFTER_REFINING = "The DAG was refined on these data, so its p-value overstates how well it fits."


@record
class DagCheck(Exportable, Result):
    """A DAG, fitted by one regression for each variable.

    Attributes
    ----------
    parents : dict of list of str
        Each variable's causes: any lags by their labels, then same-period ones by name.
    deviance, df, pvalue : float, int, float
        The likelihood-ratio test against the saturated model.
    aic, hq, sc : float
        The criteria less the saturated model's; a negative one favours the DAG.
    moral_edges : list of pairs
        The parents of one child that no arrow joins: links of the graph that are only moral.
    steps : DataFrame or None
        What ``refine=True`` changed: ``action cause effect pvalue reason deviance df sc``.
    """

    parents: dict[str, list[str]]
    deviance: float
    df: int
    pvalue: float
    aic: float
    hq: float
    sc: float
    moral_edges: list[tuple[str, str]]
    steps: pd.DataFrame | None = None
    _labels: list[str]
    _grid: Array | None
    _cells: Array
    _reversible: Array
    _standard: Array
    _scale: Array
    _t: Array
    _resid_corr: Array
    _resid_pvalues: Array

    _chart: ClassVar[str] = "dag"

    @property
    def coef(self) -> pd.DataFrame:
        """Causes by effects, in the source's units; exactly 0 where there is no arrow."""
        return pd.DataFrame(self._coef, self._labels, list(self.parents))

    @property
    def resid_corr(self) -> pd.DataFrame:
        """The correlations of the structural residuals, which the DAG says are zero."""
        return pd.DataFrame(self._resid_corr, list(self.parents), list(self.parents), copy=True)

    @property
    def resid_pvalues(self) -> pd.DataFrame:
        """The p-value of each of ``resid_corr``."""
        return pd.DataFrame(self._resid_pvalues, list(self.parents), list(self.parents), copy=True)

    @property
    def _coef(self) -> Array:
        return self._standard * self._scale[-len(self.parents) :] / self._scale[:, None]

    def to_frame(self) -> pd.DataFrame:
        """One row for each arrow: ``cause effect coef t basis``.

        ``basis`` is ``tie`` if an equivalent DAG reverses the arrow, ``time`` if it comes from
        the past, and otherwise ``sparsity``.
        """
        effect, cause = np.nonzero(self._cells.T)
        labels, past = np.array(self._labels, object), len(self._labels) - len(self.parents)
        basis = np.select(
            [cause < past, self._reversible[cause, effect]], ["time", "tie"], "sparsity"
        )
        return pd.DataFrame(
            {
                "cause": labels[cause],
                "effect": labels[past + effect],
                "coef": self._coef[cause, effect],
                "t": self._t[cause, effect],
                "basis": basis.astype(object),
            }
        )

    def _graph(self) -> Graph:
        rows = self.to_frame().to_dict("records")
        return Graph(
            self._labels, [(row.pop("cause"), row.pop("effect"), row) for row in rows], True
        )

    def _summary(self) -> Summary:
        parts: Summary = [
            f"DAG with {counted(int(self._cells.sum()), 'arrow')}",
            f"Against the saturated model: deviance {self.deviance:.2f} on {self.df} df, "
            f"{pvalue_text(self.pvalue)}; AIC {self.aic:.2f}, HQ {self.hq:.2f}, SC {self.sc:.2f}.",
        ]
        if self.moral_edges:
            parts.append(f"Moral links: {', '.join(map(' - '.join, self.moral_edges))}.")
        if self.steps is not None and len(self.steps):
            parts.append(Table("Refinement", self.steps))
        if self._cells.any():
            parts.append(Table("Arrows (tie: an equivalent DAG reverses it)", self.to_frame()))
        return [*parts, Table("Correlations of the structural residuals", self.resid_corr.round(3))]


@by_case()
def check_dag(
    source: Any,
    parents: Mapping[str, Sequence[str]],
    *,
    refine: bool = False,
    lagged: bool = False,
    alpha: float = 0.05,
    nobs: int | None = None,
) -> DagCheck:
    r"""Fit a DAG and test it (Reale and Tunnicliffe Wilson 2001, section 2).

    .. math:: D = n \sum_i \ln \hat\sigma_i^2 - n \ln|\hat V|

    AIC, HQ and SC subtract 2, 2 ln ln n and ln n for each coefficient that the DAG saves. For a
    model, the p-value has Bartlett's correction for the regressors.

    Parameters
    ----------
    source : model or DataFrame
        A fitted model, or a correlation or covariance matrix.
    parents : dict
        Each effect's causes, as in ``{"y": ["x"]}``. For a model they may include lags, such as
        ``"y.l1"``; the lags that are not named are then left out.
    refine : bool
        Improve the DAG as the paper does. One at a time, drop an arrow that is not significant,
        such as one that was only moral; when none is left, add the arrow that the largest
        significant correlation of two structural residuals calls for, if it is significant too.
    lagged : bool
        Treat the DAG as one of current and past values even if it names no lag.
    alpha : float
        The level of the tests of arrows and of residual correlations.
    nobs : int, optional
        The number of observations behind a matrix.

    Returns
    -------
    DagCheck
        With ``parents``, ``coef``, ``deviance``, ``df``, ``pvalue``, ``aic``, ``hq``, ``sc``,
        ``resid_corr``, ``resid_pvalues`` and ``moral_edges``; if refined, also ``steps``.

    See Also
    --------
    dags, independence_graph, svar

    References
    ----------
    Reale and Tunnicliffe Wilson (2001)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["gdp", "consumption", "investment"]], lags=2)
    >>> cv.check_dag(model, {"gdp": ["consumption", "investment"]}).moral_edges
    [('consumption', 'investment')]
    """
    alpha, refine = probability(alpha, "alpha"), flag(refine, "refine")
    if not isinstance(parents, Mapping):
        raise ModelError(
            f'parents maps each effect to its causes, as in {{"y": ["x"]}}, not {parents!r}.'
        )
    causes = {effect: [] if own is None else as_list(own) for effect, own in parents.items()}
    lagged = flag(lagged, "lagged") or _names_a_lag(source, causes)
    given = source_of(source, nobs, "check_dag", lagged=lagged)
    regressions, cells = ParentRegressions(given), _cells_of_parents(causes, given, source)
    if not refine:
        return checked_dag(regressions, cells, alpha)
    steps = refinement.refined(regressions, cells, alpha)
    checks = [checked_dag(regressions, after, alpha, advise=False) for _, after in steps]
    rows = [
        (
            action,
            given.labels[cause],
            given.labels[given.past + effect],
            *why,
            c.deviance,
            c.df,
            c.sc,
        )
        for ((action, cause, effect, *why), _), c in zip(steps, checks, strict=True)
    ]
    columns = ["action", "cause", "effect", "pvalue", "reason", "deviance", "df", "sc"]
    last = checks[-1] if steps else checked_dag(regressions, cells, alpha, advise=False)
    note = _AFTER_REFINING if steps else "Refinement found nothing to add or to drop."
    return dataclasses.replace(
        last, steps=pd.DataFrame(rows, columns=columns), notes=(*last.notes, note)
    )


def _names_a_lag(source: Any, causes: dict[str, list[Any]]) -> bool:
    if not isinstance(source, Model):
        return False
    design = source._fit.design
    lags = {design.labels[column] for column in np.flatnonzero(design.lag_of)} - set(design.names)
    return any(str(cause) in lags for own in causes.values() for cause in own)


def _cells_of_parents(causes: dict[str, list[Any]], given: Correlations, source: Any) -> Array:
    now: dict[str, str] = {}
    if isinstance(source, Model) and given.grid is None:
        design = source._fit.design
        now = dict(zip(design.labels[design.m :], design.names, strict=True))
        now |= {name: name for name in design.names}
    cells = np.zeros((len(given.labels), given.k), dtype=bool)
    for effect, own in causes.items():
        nodes = given.nodes([now.get(str(cause), cause) for cause in own], "parents")
        cells[nodes, positions([effect], given.names, "parents")[0]] = True
    arrows_of_parents(parents_of(cells[given.past :], given.names), given.names)
    return cells


def checked_dag(
    regressions: ParentRegressions,
    cells: Array,
    alpha: float,
    *,
    advise: bool = True,
    twin: DagCheck | None = None,
) -> DagCheck:
    """One DAG's fit. The test of an equivalent ``twin`` is copied, so that ties are exact."""
    source, dag = regressions.source, masks_of_cells(cells)
    labels, short, past = source.labels, source.short_labels, source.past
    standard, t, resid_corr = regressions.estimates(dag)
    pvalues = refinement.residual_pvalues(resid_corr, source.freedom - past)
    df = source.k * past + source.k * (source.k - 1) // 2 - int(cells.sum())
    deviance = twin.deviance if twin else regressions.deviance(dag) * (df > 0)
    pvalue = twin.pvalue if twin else float(source.pvalues(np.array(deviance), cells.sum(axis=0)))
    price = penalties(source.nobs)
    return DagCheck(
        parents={
            name: [short[node] for node in np.flatnonzero(own)]
            for name, own in zip(source.names, cells.T, strict=True)
        },
        deviance=deviance,
        df=df,
        pvalue=pvalue,
        aic=deviance - df * price["aic"],
        hq=deviance - df * price["hq"],
        sc=deviance - df * price["sc"],
        moral_edges=[
            (labels[a], labels[b]) for a, b in link_pairs(married(cells) & ~skeleton(cells))
        ],
        notes=(
            *_correlation_notes(source.names, resid_corr, pvalues < alpha, advise),
            *source.notes,
        ),
        _labels=labels,
        _grid=source.grid,
        _cells=cells,
        _reversible=cells_of(reversible(dag, past), len(labels)),
        _standard=standard,
        _scale=source.scale,
        _t=t,
        _resid_corr=resid_corr,
        _resid_pvalues=pvalues,
    )


def _correlation_notes(
    names: list[str], corr: Array, significant: Array, advise: bool
) -> list[str]:
    pairs = sorted(link_pairs(significant), key=lambda pair: -abs(corr[pair]))
    texts = [f"{names[a]} - {names[b]} ({corr[a, b]:.3f})" for a, b in pairs]
    advice = " cv.check_dag with refine=True adds the arrows that mend this." if advise else ""
    text = f"Structural residuals are significantly correlated: {abridged(texts, 'pair')}."
    return [text + advice] if pairs else []
