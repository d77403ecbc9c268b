"""The result of a cross-check. It lives here so that a saved study opens without R."""

from typing import Literal

import pandas as pd

from causalvar.core.errors import abridged, counted, listed
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table

AGREES, DIFFERS, NOT_COMPARED = "agrees", "differs", "not compared"
SEARCH = "the search"
# Quantities that a model shares with the one that it was made from begin so.
_SHARED = (
    "unrestricted ", "reduced form: ", "eigenvalues", "trace statistics", "maximum-eigenvalue",
    "rank p-values",
)  # fmt: skip
# From this tolerance on, R's value is itself an approximation.
_APPROXIMATE = 1e-2


def _in_a_list(quantity: str) -> str:
    name, _, part = quantity.partition(", ")
    return f"{name} ({part})" if part else name


@record
class CrossCheck(Result):
    """One model here and in R, quantity by quantity.

    Attributes
    ----------
    table : DataFrame
        ``quantity error tolerance status reason``. The error is the largest difference over the
        largest entry, with the units taken out. A status is ``agrees``, ``differs`` or
        ``not compared``, which never counts as agreement.
    versions : dict
        Those of R, vars and urca.
    """

    table: pd.DataFrame
    versions: dict[str, str]

    @property
    def ok(self) -> bool:
        """Whether something was compared, and nothing differs."""
        return bool(self._with(AGREES)) and not self._differs

    @property
    def _differs(self) -> bool:
        return bool(self._with(DIFFERS))

    def _with(self, status: str) -> list[str]:
        return self.table.loc[self.table["status"] == status, "quantity"].tolist()

    @property
    def verdict(self) -> Literal["passed", "failed", "not checked"]:
        """``not checked`` if nothing differs, but nothing particular to this model was compared."""
        if self._differs:
            return "failed"
        own = [name for name in self._with(AGREES) if not name.startswith(_SHARED)]
        return "passed" if own else "not checked"

    def _verdict(self) -> str:
        agree, differ, skipped = map(self._with, (AGREES, DIFFERS, NOT_COMPARED))
        if differ:
            return f"FAILED: R differs on {listed(differ, quote=False)}."
        if not agree:
            return "Not checked: nothing could be compared."
        count = counted(len(agree), "result")
        if self.verdict != "passed":
            return (
                f"Not checked: nothing particular to this model was compared. R agrees on {count} "
                "of the model behind it."
            )
        exact = (self.table["status"] == AGREES) & (self.table["tolerance"] < _APPROXIMATE)
        worst = f", to {self.table.loc[exact, 'error'].max():.0e} at worst" if exact.any() else ""
        own = [name for name in skipped if not name.startswith(_SHARED)]
        names = sorted(map(_in_a_list, own or skipped), key=SEARCH.__ne__)
        rest = f" Not checked: {abridged(list(dict.fromkeys(names)), 'result', 4)}."
        return f"Passed: R agrees on {count}{worst}.{rest if names else ''}"

    def _summary(self) -> Summary:
        against = ", ".join(f"{name} {version}" for name, version in self.versions.items())
        skipped = self.table[self.table["status"] == NOT_COMPARED].groupby("reason", sort=False)
        return [
            f"Cross-check against {against}",
            self._verdict(),
            Table("Largest relative differences", self.table.drop(columns="reason")),
            *(f"Not compared: {', '.join(rows['quantity'])}. {reason}" for reason, rows in skipped),
        ]
