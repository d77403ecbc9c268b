"""Trying uniform rotations on reduced forms, and keeping all that meet the restrictions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from causalvar.core.types import Array
from causalvar.identification.signs import narrative
from causalvar.identification.signs.restrictions import (
    CholeskyResponses,
    Episode,
    ResponseSign,
    SignRestrictions,
)
from causalvar.identification.signs.zero_weights import log_zero_weights
from causalvar.models.base.draws import Parameters


class Hurdle(NamedTuple):
    """Restrictions that are tested together: how many tries met them, and how many broke each."""

    restrictions: Sequence[ResponseSign | Episode]
    tried: int
    passed: int
    broken: Array

    def joined(self, other: "Hurdle") -> "Hurdle":
        """The counts of two runs together."""
        tried, passed = self.tried + other.tried, self.passed + other.passed
        return Hurdle(self.restrictions, tried, passed, self.broken + other.broken)


class Rotations:
    """The rotations that pass, out of the same number for each reduced form.

    Shocks are drawn one at a time, and a try ends at the first that fails.

    Attributes
    ----------
    form : ndarray
        ``[c]``: the reduced form of each rotation that passed.
    columns : ndarray
        ``[c, K, shock]``: its columns; all K if a narrative compares the shocks.
    hurdles : list of Hurdle
        Where the others failed, if ``tally`` was asked for.
    """

    def __init__(
        self,
        restrictions: SignRestrictions,
        forms: Parameters,
        tries: int,
        random: np.random.Generator,
        *,
        tally: bool = False,
    ) -> None:
        self._restrictions, self._random, self._tally = restrictions, random, tally
        design = forms.design
        self._windows = {each: narrative.window_of(design, each) for each in restrictions.episodes}
        longest = max((len(window) for window in self._windows.values()), default=1)
        self._responses = CholeskyResponses(forms, max(restrictions.last_horizon, longest - 1))
        self._shocks = {
            window: narrative.cholesky_shocks(forms, self._responses.factor, window)
            for window in set(self._windows.values())
        }
        self.hurdles: list[Hurdle] = []
        self.form = np.flatnonzero(~forms.failed)
        self.columns = np.empty((len(self.form), design.k, 0))
        for place, shock in enumerate(restrictions.order):
            self._add_shock(shock, 1 if place else tries)
        self.columns = self.columns[:, :, np.argsort(restrictions.order)]
        for episode in restrictions.episodes:
            if episode.drives is not None:
                self._test_contribution(episode)

    def impact(self) -> Array:
        """``[c, K, r]``."""
        count = len(self._restrictions.shocks)
        impact = self._responses.factor[self.form] @ self.columns[:, :, :count]
        for zero in self._restrictions.zeros:
            if zero.horizon == 0:
                impact[:, zero.variable, zero.shock] = 0.0
        return impact

    def log_weights(self) -> Array:
        """``[c]``: the logs of the importance weights, up to a constant."""
        forms, total = self._responses.forms, np.zeros(len(self.form))
        if forms.weight is not None:
            total += np.log(forms.weight[self.form])
        if self._restrictions.zeros and len(total):
            total += log_zero_weights(self._restrictions, self._responses, self.form, self.columns)
        if self._windows and len(total):
            paths, episodes = self._responses.paths[self.form], list(self._windows.items())
            total -= narrative.log_chance(
                self._random, episodes, paths, self.columns, forms.design.root_weights
            )
        return total

    def _add_shock(self, shock: int, tries: int) -> None:
        signs, rows = self._sign_rows(shock)
        zeros = self._responses.rows(self._restrictions.zeros_of(shock))[self.form]
        candidates = self._normal_off(np.concatenate([self.columns.mT, zeros], axis=1), tries)
        values = rows[self.form] @ candidates
        # A column and its mirror image are equally likely, so either may pass.
        upright = values.min(axis=1, initial=np.inf) > 0
        passed = upright | (values.max(axis=1, initial=-np.inf) < 0)
        if self._tally and signs:
            nearer = np.where(2 * (values > 0).sum(axis=1, keepdims=True) < len(signs), -1, 1)
            self._note(signs, passed, (values * nearer <= 0).sum(axis=(0, 2)))
        earlier, attempt = np.nonzero(passed)
        column = candidates[earlier, :, attempt]
        column *= (np.where(upright[passed], 1, -1) / np.linalg.norm(column, axis=1))[:, None]
        self.form = self.form[earlier]
        self.columns = np.concatenate([self.columns[earlier], column[:, :, None]], axis=2)

    def _sign_rows(self, shock: int) -> tuple[list[ResponseSign | Episode], Array]:
        """A shock's signs, and the rows ``[n, sign, K]`` whose products with it are positive."""
        on_responses = self._restrictions.signs_of(shock)
        signs: list[ResponseSign | Episode] = [*on_responses]
        rows = [self._responses.rows(on_responses)]
        for episode in self._restrictions.dated_signs_of(shock):
            signs += [episode] * len(self._windows[episode])
            rows.append(episode.sign * self._shocks[self._windows[episode]])
        return signs, np.concatenate(rows, axis=1)

    def _normal_off(self, rows: Array, tries: int) -> Array:
        """``[c, K, tries]``: normal vectors orthogonal to ``rows[c]``, so of uniform direction."""
        vectors = self._random.standard_normal((len(rows), rows.shape[2], tries))
        if rows.shape[1]:
            basis = _orthonormal(rows)
            vectors -= basis.mT @ (basis @ vectors)
        return vectors

    def _test_contribution(self, episode: Episode) -> None:
        while self.columns.shape[2] < self.columns.shape[1]:
            column = self._normal_off(self.columns.mT, 1)
            column /= np.linalg.norm(column, axis=1, keepdims=True)
            self.columns = np.concatenate([self.columns, column], axis=2)
        window = self._windows[episode]
        paths = self._responses.paths[self.form, : len(window)]
        effects = narrative.loadings(paths, self.columns, episode, len(window))
        contributions = (effects * (self._shocks[window][self.form] @ self.columns)).sum(axis=1)
        passed = narrative.dominates(contributions.T, episode)
        if self._tally:
            self._note([episode], passed, np.array([(~passed).sum()]))
        self.form, self.columns = self.form[passed], self.columns[passed]

    def _note(self, tested: Sequence[ResponseSign | Episode], passed: Array, broken: Array) -> None:
        self.hurdles.append(Hurdle(tested, passed.size, int(passed.sum()), broken))


def _orthonormal(rows: Array) -> Array:
    """Gram-Schmidt on many small matrices at once, which beats a QR of each."""
    basis = rows.copy()
    for place in range(rows.shape[1]):
        row, earlier = basis[:, place], basis[:, :place]
        # The second pass removes what rounding left of the first.
        for _ in range(2 if place else 0):
            row -= np.einsum("cj,cjk->ck", np.einsum("cjk,ck->cj", earlier, row), earlier)
        row /= np.sqrt(np.einsum("ck,ck->c", row, row))[:, None]
    return basis
