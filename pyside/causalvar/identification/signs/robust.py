"""One shock's identified sets, which make the robust region (Giacomini and Kitagawa 2021)."""

from typing import NamedTuple

import numpy as np

from causalvar.core.errors import ModelError
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.dynamics.estimate import PathStatistic
from causalvar.dynamics.irf import ResponseStatistic
from causalvar.identification.signs.bounds import identified_set, set_within_floors
from causalvar.identification.signs.reduced_forms import gathered
from causalvar.identification.signs.restrictions import (
    CholeskyResponses,
    SignRestrictions,
    floors_of,
)
from causalvar.models.base.draws import Parameters
from causalvar.models.base.sampler import Sampler, Settings, Source
from causalvar.models.bayes.wishart import BLOCK

_BLOCK_FORMS = 4 * BLOCK
_FORMS_A_DRAW, _FEWEST_BUDGETED = 50, 200


class Sets(NamedTuple):
    """The ends ``[draw, horizon, response, 1]`` of the sets that are not empty, and their share."""

    least: Array
    most: Array
    weights: Array
    share: float


def require_exact_bounds(restrictions: SignRestrictions, statistic: PathStatistic) -> None:
    """Refuse what is not linear in one column of the rotation."""
    if not isinstance(statistic, ResponseStatistic) or not statistic.orthogonal:
        raise ModelError("interval='robust' is for the irf of the identified shock.")
    if len(restrictions.shocks) > 1 or restrictions.episodes:
        raise ModelError(
            "interval='robust' is exact only for one shock without a "
            "narrative. Give sign_svar that shock's signs alone: its set holds this model's."
        )
    if statistic.sizes is not None:
        raise ModelError(
            "interval='robust' cannot take size: the set holds shocks that barely move the "
            "anchor, so responses per unit of it may have no bound."
        )


def sets_of(
    restrictions: SignRestrictions, statistic: PathStatistic, forms: Parameters
) -> dict[str, Array]:
    """``ends[form, 2, horizon, response, 1]`` and ``weight``, of the sets that are not empty."""
    responses = CholeskyResponses(forms, restrictions.last_horizon)
    signs, zeros = (responses.rows(rows) for rows in (restrictions.signs_of(0), restrictions.zeros))
    paths = statistic.paths(forms.lag_matrices, responses.factor, statistic.horizon)
    _, horizons, k, _ = paths.shape
    finite = np.isfinite(np.square(paths).sum(axis=(1, 2, 3)))
    bounds = restrictions.levels_of(0)
    rows = np.concatenate([signs, responses.rows(bounds)], axis=1)
    floors = np.concatenate([np.zeros(signs.shape[1]), floors_of(bounds)])
    found = {}
    for at in np.flatnonzero(finite & ~forms.failed):
        cells = paths[at].reshape(-1, k)
        if bounds:
            ends = set_within_floors(cells, rows[at], floors, zeros[at])
        else:
            ends = identified_set(cells, signs[at], zeros[at])
        if ends is not None:
            found[int(at)] = ends
    return {
        "ends": np.reshape(list(found.values()), (len(found), 2, horizons, k, 1)),
        "weight": np.ones(len(found)) if forms.weight is None else forms.weight[list(found)],
    }


@record
class SetsJob:
    """The identified sets of blocks of reduced forms."""

    sampler: Sampler
    restrictions: SignRestrictions
    statistic: PathStatistic

    def __call__(self, block: int) -> dict[str, Array]:
        """Those of one block."""
        forms = self.sampler(block * _BLOCK_FORMS, _BLOCK_FORMS)
        with np.errstate(over="ignore", invalid="ignore"):
            return sets_of(self.restrictions, self.statistic, forms)


def drawn_sets(
    restrictions: SignRestrictions, statistic: PathStatistic, source: Source, settings: Settings
) -> Sets:
    """The sets of the first ``settings.draws`` reduced forms that have one."""
    found, blocks = gathered(
        SetsJob(sampler=source.sampler, restrictions=restrictions, statistic=statistic),
        settings,
        per_block=_BLOCK_FORMS,
        most_blocks=max(settings.draws, _FEWEST_BUDGETED) * _FORMS_A_DRAW // _BLOCK_FORMS,
        label="sets",
    )
    ends, tried = found["ends"][: settings.draws], blocks * _BLOCK_FORMS
    if not len(ends):
        raise ModelError(f"the identified set is empty in all of {tried:,} reduced forms.")
    share = len(found["ends"]) / tried
    return Sets(ends[:, 0], ends[:, 1], found["weight"][: settings.draws], share)
