"""The verb, the model and the step of identification by signs, zeros, bounds and narratives."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, TypeAlias

import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core import limits, seeds
from causalvar.core.arguments import whole
from causalvar.core.errors import ModelError, counted, listed, warn
from causalvar.core.parts import Part
from causalvar.core.recipe import Step, options_of, provides, step
from causalvar.core.record import record
from causalvar.core.result import Summary, Table
from causalvar.core.types import Workers
from causalvar.dynamics.estimate import Estimate, PathStatistic, Request
from causalvar.dynamics.historical import History
from causalvar.identification.build import identified_model, reduced_form_of, with_impact
from causalvar.identification.signs.accepted import accepted_draws
from causalvar.identification.signs.arguments import checked_restrictions, require_possible
from causalvar.identification.signs.nearest import (
    NONE_AT_THE_ESTIMATE,
    fit_of_draw,
    in_place_of,
    nearest,
    rotations_of,
)
from causalvar.identification.signs.overlap import overlap_notes
from causalvar.identification.signs.reduced_forms import reduced_forms
from causalvar.identification.signs.restrictions import SignRestrictions
from causalvar.identification.signs.summaries import accepted_of, drawn_history, set_estimate
from causalvar.identification.signs.tables import (
    equations_table,
    narrative_table,
    restrictions_table,
    signs_by_shock,
)
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import LINEAR, SVAR, Model, fit_of
from causalvar.models.base.sampler import Settings, Source
from causalvar.models.bayes.chain import refuse_narratives
from causalvar.resampling.settings import settings_for

_Restrictions: TypeAlias = Annotated[SignRestrictions, lambda value, design: value.suit(design)]
_Draws: TypeAlias = Annotated[int, lambda value, _: 0 < value <= limits.DRAWS]
_Seed: TypeAlias = Annotated[int, lambda value, _: 0 <= value <= seeds.LARGEST_SEED]


@record
class SignSVAR(SVAR):
    """An SVAR whose shocks are known up to a set. ``impact`` is one of its members."""

    acceptance = Part[float]("The share of all rotations that met the restrictions.")
    effective_draws = Part[float]("How many draws of equal weight the accepted ones are worth.")
    draw_count = Part[int]("How many draws were accepted.")
    seed = Part[int]("The seed of the draws.")
    restrictions = Part[pd.DataFrame]("The signs and zeros, one in each row.")
    narrative = Part[pd.DataFrame]("The narrative restrictions, one in each row.")
    equations = Part[pd.DataFrame]("With ``equation``, the medians of its coefficients.")

    def _summary(self) -> Summary:
        title, facts, *_ = super()._summary()
        draws = (
            f"{100 * self.acceptance:.3g}% of rotations met the restrictions. "
            f"{counted(self.draw_count, 'accepted draw')}, worth {self.effective_draws:,.0f} of "
            f"equal weight (seed {self.seed})."
        )
        tables = [
            Table("Signs, with their horizons", signs_by_shock(self.restrictions)),
            Table("Narrative", self.narrative.set_index("shock")),
            Table("Impact in the accepted model nearest the medians", self.impact),
        ]
        if "equations" in self._parts:
            tables.append(Table("Medians of the equations, all on one side", self.equations))
        given = _options(self)["restrictions"]
        further = [each.words(self.shock_names, self.names) for each in given.bounds]
        further += [each.words(self.shock_names, self.names) for each in given.equation]
        assumed = [f"Assumed beside the signs: {'; '.join(further)}."] if further else []
        return [title, facts, draws, *assumed, *(table for table in tables if len(table.frame))]


@by_case()
def sign_svar(
    model: Model,
    signs: Mapping[str, Mapping[str, int]] | pd.DataFrame,
    *,
    through: int = 0,
    narrative: Sequence[Mapping[str, Any]] | pd.DataFrame | None = None,
    draws: int = 1000,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
    bounds: pd.DataFrame | Sequence[Mapping[str, Any]] | None = None,
    equation: Mapping[str, Mapping[str, int]] | None = None,
) -> SignSVAR:
    r"""Identify shocks, up to a set, by signs, zeros, bounds and narratives.

    .. math:: \Psi_h = C_h L Q, \qquad e_t = Q' L^{-1} u_t, \qquad Q'Q = I

    C are the moving-average matrices and L is the Cholesky factor of ``sigma``. Each draw of the
    reduced form gets the same number of uniform rotations Q, and all that meet the restrictions
    are kept (Uhlig 2005). Zeros carry the importance weights of Arias, Rubio-Ramírez and Waggoner
    (2018), and narratives those of Antolín-Díaz and Rubio-Ramírez (2018).

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        The reduced form. Its draws come from the flat posterior, or from that of a `bvar`. A model
        with restrictions of its own is bootstrapped, which keeps them.
    signs : dict or DataFrame
        For each shock, in any order, the variables that it raises (1), lowers (-1) or does not move
        on impact (0). Or a table with the columns ``shock response horizon sign``, and optionally
        ``cumulative`` to restrict the sum up to that horizon. A horizon of infinity is the long
        run: the sum over all horizons. A shock that only ``equation`` or ``bounds`` restricts has
        an empty dict.
    through : int
        The signs of a dict hold at horizons 0 to this one.
    narrative : list of dict, optional
        Such as ``[{"shock": "policy", "date": "1979-10", "sign": 1, "drives": "rate"}]``. Each has
        a ``shock`` and a ``date``, and ``sign`` or ``drives`` or both. The shock drives a variable
        if it adds more to its unexpected change than any other shock or, with
        ``overwhelming=True``, than all others together. With ``until``, the sign holds at every
        date to that one, and the change is over all of them.
    draws : int
        How many accepted draws to make.
    seed, workers, progress : optional
        As in `irf`.
    bounds : DataFrame, optional
        A table with the columns ``shock response horizon lower upper``, NaN where a side is open,
        that bounds responses to one standard deviation. Where the column ``per`` names a variable,
        the bounds are on the ratio to its response at the same horizon, such as an elasticity;
        that response must have a sign. ``cumulative`` is as in ``signs``.
    equation : dict, optional
        Signs and zeros of the current values in a shock's own equation, all on one side (Arias,
        Caldara and Rubio-Ramírez 2019). ``{"policy": {"rate": 1, "gdp": -1, "reserves": 0}}`` is a
        rule by which the rate rises with gdp, and does not react to reserves.

    Returns
    -------
    SignSVAR
        An SVAR with ``acceptance`` and ``effective_draws``. Its ``impact`` is the accepted rotation
        of the estimate whose responses are nearest the medians. `irf` and `fevd` count accepted
        ``draws`` and give weighted medians, or that one model with ``draws=0``. For one shock,
        ``interval="robust"`` adds the identified set, and makes its robust region the band. With
        ``equation``, ``equations`` has the medians of those shocks' coefficients, variables by
        shocks, with 1 on the anchor. Two shocks that the restrictions cannot tell apart get a
        warning.

    See Also
    --------
    irf, counterfactual, max_share, any_order, name_shocks

    References
    ----------
    Antolín-Díaz and Rubio-Ramírez (2018)
    Arias, Caldara and Rubio-Ramírez (2019)
    Arias, Rubio-Ramírez and Waggoner (2018)
    Kilian and Murphy (2012)
    Uhlig (2005)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> signs = {"demand": {"unemployment": -1, "rate": 1}}
    >>> cv.sign_svar(model, signs, through=2, seed=1).shock_names
    ['demand']
    """
    fit_of(model, "sign_svar", LINEAR)
    reduced = reduced_form_of(model)
    restrictions = checked_restrictions(reduced._fit, signs, through, narrative, bounds, equation)
    count = whole(draws, "draws", 1)
    settings = settings_for(model.nobs, count, seed=seed, workers=workers, progress=progress)
    return _model(reduced, restrictions, settings)


def _model(reduced: Model, restrictions: SignRestrictions, settings: Settings) -> SignSVAR:
    if episodes := restrictions.episodes:
        summed = any(each.drives is not None and each.date != each.until for each in episodes)
        refuse_narratives(reduced.recipe, several_dates=summed)
    accepted = accepted_draws(restrictions, reduced_forms(reduced, settings), settings)
    base, notes = reduced._fit, [*accepted.notes, *_unsigned_notes(restrictions)]
    notes += overlap_notes(restrictions, accepted.draws)
    candidates = rotations_of(base, restrictions, settings, accepted.acceptance) or accepted.draws
    best = nearest(candidates, accepted.draws)
    if candidates is accepted.draws:
        base = in_place_of(base, fit_of_draw(candidates, best))
        notes.append(
            warn(
                f"The data speak against these shocks: {NONE_AT_THE_ESTIMATE}. This model's coef "
                "and sigma are those of the accepted draw nearest the medians."
            )
        )
    fit = with_impact(base, candidates.impact[best], shocks=restrictions.labels(base.design.names))
    options = {"restrictions": restrictions, "draws": settings.draws, "seed": settings.seed}
    equations = equations_table(restrictions, accepted.draws)
    return identified_model(
        reduced,
        fit,
        Step(verb="signs", options=options),
        "SVAR identified by signs" + (" and narratives" if restrictions.episodes else ""),
        kind=SignSVAR,
        notes=notes,
        acceptance=accepted.acceptance,
        effective_draws=accepted.draws.effective,
        draw_count=len(accepted.draws),
        seed=settings.seed,
        restrictions=restrictions_table(restrictions, reduced.names),
        narrative=narrative_table(restrictions, reduced.names),
        **({"equations": equations} if restrictions.equation else {}),
    )


def _unsigned_notes(restrictions: SignRestrictions) -> list[str]:
    unsigned = [
        name
        for shock, name in enumerate(restrictions.shocks)
        if not restrictions.signs_of(shock) and not restrictions.dated_signs_of(shock)
    ]
    text = (
        f"No sign says which way {listed(unsigned)} points, so its responses mix it with its "
        "mirror image. Give it one sign."
    )
    return [warn(text)] if unsigned else []


# It reads the lag matrices, but in its own sampler: it has no batch form to follow a correction.
@step("signs", role="identify", traits=("set_identified",), intervals=("robust",))
def _identify(fit: Fit, *, restrictions: _Restrictions, draws: _Draws, seed: _Seed) -> Fit:
    """A replay has no posterior, so it aims at the medians of the estimate's own rotations."""
    candidates = rotations_of(fit, restrictions, settings_for(fit.design.nobs, draws, seed=seed))
    if not candidates:
        raise ModelError(f"{NONE_AT_THE_ESTIMATE}.")
    impact = candidates.impact[nearest(candidates, candidates)]
    return with_impact(fit, impact, shocks=restrictions.labels(fit.design.names))


def _options(model: Model) -> dict[str, Any]:
    return options_of(model.recipe, "signs")


@provides("signs", "sampler")
def _source(model: Model, settings: Settings) -> Source:
    accepted, source = accepted_of(model, _options(model)["restrictions"], settings)
    if len(accepted.draws) < settings.draws:
        raise ModelError(f"too few rotations pass. Ask for {len(accepted.draws):,} draws or fewer.")
    return source


@provides("signs", "paths")
def _paths(model: Model, statistic: PathStatistic, request: Request) -> Estimate:
    return set_estimate(model, _options(model)["restrictions"], statistic, request)


@provides("signs", "history")
def _history(model: Model, cumulated: list[int], level: float, settings: Settings) -> History:
    options = _options(model)
    if not settings.draws:
        settings = dataclasses.replace(settings, draws=options["draws"], seed=options["seed"])
    return drawn_history(model, options["restrictions"], settings, cumulated, level)


@provides("signs", "remake")
def _remake(parent: Model, last: Step, old: Model) -> SignSVAR:
    options = last.options
    restrictions = options["restrictions"]
    require_possible(restrictions, parent._fit)
    settings = settings_for(parent.nobs, options["draws"], seed=options["seed"])
    return _model(reduced_form_of(parent), restrictions, settings)
