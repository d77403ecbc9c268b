"""The responses to a shock under another policy, beside those under the usual one."""

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from causalvar.core.arguments import selection
from causalvar.core.record import record
from causalvar.core.result import Summary, Table
from causalvar.dynamics.irf import Responses


@record
class Counterfactual(Responses):
    """The responses to one shock while policy shocks hold a rule.

    Attributes
    ----------
    baseline, difference : Responses
        The usual responses, and the counterfactual ones less those, each with its own bands.
    needed : DataFrame
        The policy shocks, in standard deviations, by the horizon at which they come.
    missed : float
        The length of the rule's departures from zero, as a share of that in the baseline.
    modesty : float
        The largest effect of the policy shocks, in standard deviations of what such shocks
        usually do by then.
    """

    baseline: Responses
    difference: Responses
    needed: pd.DataFrame
    missed: float
    modesty: float

    _chart: ClassVar[str] = "counterfactual"

    @property
    def _price(self) -> str:
        """What holding the rule takes, and how much of it is missed."""
        return (
            f"The policy shocks reach {np.abs(self.needed.to_numpy()).max():.3g} standard "
            f"deviations, and {self.missed:.1%} of the rule is missed."
        )

    def _tables(self, rows: Sequence[int], shock: Any = None, response: Any = None) -> list[Table]:
        table = self._table(self.point[:, :, 0], rows, self.names)
        return [Table("Counterfactual", table.iloc[:, selection(response, self.names, "response")])]

    def _summary(self) -> Summary:
        title, *rest = super()._summary()
        rows = self._rows(None)
        return [
            title,
            self._price,
            *rest,
            Table("Baseline", self._table(self.baseline.point[:, :, 0], rows, self.names)),
            Table("Policy shocks needed, in standard deviations", self.needed),
        ]

    def to_frame(self, *, shock: Any = None, response: Any = None) -> pd.DataFrame:
        """As for responses, with the columns ``baseline``, ``difference`` and its bands."""
        chosen = {"shock": shock, "response": response}
        difference = self.difference.to_frame(**chosen).drop(columns=["horizon", *chosen])
        labels = {name: f"difference_{name}" for name in difference} | {"point": "difference"}
        frame = (
            super().to_frame(**chosen).assign(baseline=self.baseline.to_frame(**chosen)["point"])
        )
        return frame.join(difference.rename(columns=labels))
