"""Trying uniform rotations on reduced forms, and keeping all that meet the restrictions."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from causalvar.core.types import Array
from causalvar.identification.signs import narrative
from causalvar.identification.signs.restrictions import (
    CholeskyResponses,
    Episode,
    Linear,
    ResponseBound,
    ResponseSign,
    SignRestrictions,
    floors_of,
)
from causalvar.identification.signs.zero_weights import log_zero_weights
from causalvar.models.base.draws import Parameters


class Hurdle(NamedTuple):
    """Restrictions that are tested together: how many tries met them, and how many broke each."""

    restrictions: Sequence[Linear | Episode]
    tried: int
    passed: int
    broken: Array

    def joined(self, other: "Hurdle") -> "Hurdle":
        """The counts of two runs together."""
        tried, passed = self.tried + other.tried, self.passed + other.passed
        return Hurdle(self.restrictions, tried, passed, self.broken + other.broken)


class Rotations:
    """The rotations that pass, out of the same number for each reduced form.

    Shocks are drawn one at a time, and a try ends at the first that fails. ``branches`` says how
    many columns each later shock tries beside every set of earlier ones; by default one.

    Attributes
    ----------
    form : ndarray
        ``[c]``: the reduced form of each rotation that passed.
    columns : ndarray
        ``[c, K, shock]``: its columns; all K if a narrative compares the shocks.
    survivors : list of int
        How many were left after each shock.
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
        branches: Sequence[int] = (),
        tally: bool = False,
    ) -> None:
        self._restrictions, self._random, self._tally = restrictions, random, tally
        design = forms.design
        self._windows = {each: narrative.window_of(design, each) for each in restrictions.episodes}
        longest = max((len(window) for window in self._windows.values()), default=1)
        self._responses = CholeskyResponses(forms, max(restrictions.last_horizon, longest - 1))
        self.hurdles: list[Hurdle] = []
        self.form = np.flatnonzero(~forms.failed)
        self.columns = np.empty((len(self.form), design.k, 0))
        self.survivors: list[int] = []
        for shock, count in zip_longest(restrictions.order, (tries, *branches), fillvalue=1):
            self._add_shock(shock, count)
            self.survivors.append(len(self.form))
        self.columns = self.columns[:, :, np.argsort(restrictions.order)]
        for episode in restrictions.episodes:
            if episode.drives is not None:
                self._test_contribution(episode)

    def impact(self) -> Array:
        """``[c, K, r]``."""
        count = len(self._restrictions.shocks)
        impact = self._responses.factor[self.form] @ self.columns[:, :, :count]
        for zero in self._restrictions.zeros:
            if isinstance(zero, ResponseSign) and zero.horizon == 0:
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
        signs, rows = sign_rows(self._restrictions, self._responses, shock)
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
        if bounds := self._restrictions.levels_of(shock):
            self._test_levels(bounds)

    def _test_levels(self, bounds: Sequence[ResponseBound]) -> None:
        """Test the last column, which its signs have already turned the right way round."""
        rows = self._responses.rows(bounds)[self.form]
        within = within_bounds(bounds, rows, self.columns[:, :, -1:])[:, :, 0]
        self._keep(bounds, within.all(axis=1), (~within).sum(axis=0))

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
        shocks = narrative.cholesky_shocks(self._responses, window)[self.form] @ self.columns
        passed = narrative.dominates((effects * shocks).sum(axis=1).T, episode)
        self._keep([episode], passed, np.array([(~passed).sum()]))

    def _keep(self, tested: Sequence[Linear | Episode], passed: Array, broken: Array) -> None:
        if self._tally:
            self._note(tested, passed, broken)
        self.form, self.columns = self.form[passed], self.columns[passed]

    def _note(self, tested: Sequence[Linear | Episode], passed: Array, broken: Array) -> None:
        self.hurdles.append(Hurdle(tested, passed.size, int(passed.sum()), broken))


def sign_rows(
    restrictions: SignRestrictions, responses: CholeskyResponses, shock: int
) -> tuple[list[Linear | Episode], Array]:
    """A shock's signs, and the rows ``[n, sign, K]`` whose products with it are positive."""
    undated = restrictions.signs_of(shock)
    signs: list[Linear | Episode] = [*undated]
    rows = [responses.rows(undated)]
    for episode in restrictions.dated_signs_of(shock):
        window = narrative.window_of(responses.forms.design, episode)
        signs += [episode] * len(window)
        rows.append(episode.sign * narrative.cholesky_shocks(responses, window))
    return signs, np.concatenate(rows, axis=1)


def within_bounds(bounds: Sequence[ResponseBound], rows: Array, columns: Array) -> Array:
    """``[n, bound, column]``: whether unit columns meet the bounds that have these rows."""
    return rows @ columns > floors_of(bounds)[:, None]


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
