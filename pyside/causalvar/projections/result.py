"""The responses that local projections give."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.arguments import selection
from causalvar.core.record import record
from causalvar.core.result import Summary, Table
from causalvar.core.types import Array
from causalvar.dynamics.irf import Responses
from causalvar.projections.regressions import Regressions


@record
class Projections(Responses):
    """Responses ``[horizon, response, 1]`` to one unit of an impulse, by local projections.

    Attributes
    ----------
    stderr : ndarray
        Shaped like ``point``; 0 for a response that is fixed by construction.
    nobs : ndarray
        The number of rows at each horizon. If responses differ in that, the most; ``to_frame()``
        has each one's.
    first_stage : DataFrame or None
        With an instrument or a multiplier, by horizon: ``f``, and ``robust_f`` by the responses'
        own covariance.
    """

    stderr: Array
    nobs: Array
    first_stage: pd.DataFrame | None
    _regressions: Regressions
    # The rows ``[horizon, response]``, if they differ by response.
    _counts: Array | None = None
    # In a difference between states, the regressions whose responses were subtracted.
    _less: Regressions | None = None

    @property
    def _nobs_by_response(self) -> Array:
        counts = self.nobs[:, None] if self._counts is None else self._counts
        return np.broadcast_to(counts, self.point.shape[:2])

    def _axes(self) -> dict[str, list[Any]]:
        axes = super()._axes()
        return axes | {"stderr": axes["point"], "nobs": [self.horizons]}

    def _summary(self) -> Summary:
        rows = self._rows(None)
        errors = Table("Standard errors", self._table(self.stderr[..., 0], rows, self.names))
        sizes = self._table(self.nobs[:, None], rows, ["rows"])
        if self.first_stage is None:
            return [*super()._summary(), errors, f"Rows: {self.nobs[0]:,} to {self.nobs[-1]:,}."]
        return [*super()._summary(), errors, Table("First stage", sizes.join(self.first_stage))]

    def to_frame(
        self,
        *,
        shock: str | Sequence[str] | None = None,
        response: str | Sequence[str] | None = None,
    ) -> pd.DataFrame:
        """A row for each response and horizon: the estimate, its bands, ``stderr`` and ``nobs``."""
        frame = super().to_frame(shock=shock, response=response)
        chosen = selection(response, self.names, "response")
        stderr, nobs = self.stderr[:, chosen, 0], self._nobs_by_response[:, chosen]
        return frame.assign(stderr=stderr.T.ravel(), nobs=nobs.T.ravel())
