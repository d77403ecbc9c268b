"""Many cases that are held as what they are made from."""

from functools import cached_property
from typing import Any

import pandas as pd

from causalvar.core.result import Result


class OnDemand:
    """The base of a record that makes each case when it is asked for, and is saved in its place."""

    def __len__(self) -> int:
        raise NotImplementedError

    def make(self, place: int) -> Result:
        """One case's result, without a warning."""
        raise NotImplementedError

    def table(self) -> pd.DataFrame | None:
        """All cases' tables in turn, of one length each, if they can be had without the cases."""
        return None

    def reduced_forms(self) -> Any:
        """Of models: all lag matrices and covariances, if they can be had without the cases."""
        return None

    def holding(self, results: list[Result]) -> "OnDemand | list[Result]":
        """A verb's results on these cases: as a record that can make them again, if one can."""
        return results

    @cached_property
    def made(self) -> dict[int, Any]:
        """The results so far, by place."""
        return {}

    def __getitem__(self, place: int) -> Any:
        if place not in self.made:
            self.made[place] = self.make(place)
        return self.made[place]
