"""The result of a cross-check. It lives here so that a saved study opens without R."""

from typing import Literal

import pandas as pd

from causalvar.core.errors import abridged, counted, listed
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.versions import aside

AGREES, DIFFERS, NOT_COMPARED = "agrees", "differs", "not compared"
SEARCH, CHAIN = "the search", "the chain"
# In what releases 1 and 2 stored, quantities that a model shares with its parent begin so.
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
    """One model or result, here and in R, quantity by quantity.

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
    # The steps, or the verb of the result, of which nothing particular could be compared.
    _unchecked: list[str] | None = aside()

    @property
    def ok(self) -> bool:
        """Whether something was compared, and nothing differs. That is less than "passed"."""
        return bool(self._with(AGREES)) and not self._differs

    @property
    def _differs(self) -> bool:
        return bool(self._with(DIFFERS))

    def _with(self, status: str) -> list[str]:
        return self.table.loc[self.table["status"] == status, "quantity"].tolist()

    @property
    def verdict(self) -> Literal["passed", "failed", "not checked"]:
        """``not checked`` if nothing differs, but some step of the recipe was not compared."""
        if self._differs:
            return "failed"
        if self._unchecked is None:
            own = [name for name in self._with(AGREES) if not name.startswith(_SHARED)]
            return "passed" if own else "not checked"
        return "passed" if self.ok and not self._unchecked else "not checked"

    def _verdict(self) -> str:
        agree, differ, skipped = map(self._with, (AGREES, DIFFERS, NOT_COMPARED))
        if differ:
            return f"FAILED: R differs on {listed(differ, quote=False)}."
        if not agree:
            return "Not checked: nothing could be compared."
        count = counted(len(agree), "result")
        if self.verdict != "passed":
            what = listed(dict.fromkeys(self._unchecked)) if self._unchecked else "this model"
            return (
                f"Not checked: nothing particular to {what} was compared. R agrees on {count} "
                "beside that, so ok is true; but ok is not passed."
            )
        exact = (self.table["status"] == AGREES) & (self.table["tolerance"] < _APPROXIMATE)
        worst = f", to {self.table.loc[exact, 'error'].max():.0e} at worst" if exact.any() else ""
        # What lies behind the model has a label, and comes last.
        ranked = sorted(skipped, key=lambda name: (name not in (SEARCH, CHAIN), name.count(": ")))
        names = list(dict.fromkeys(map(_in_a_list, ranked)))
        rest = f" Not checked: {abridged(names, 'result', 4)}." if names else ""
        return f"Passed: R agrees on {count}{worst}.{rest}"

    def _summary(self) -> Summary:
        against = ", ".join(f"{name} {version}" for name, version in self.versions.items())
        skipped = self.table[self.table["status"] == NOT_COMPARED].groupby("reason", sort=False)
        failed = self.table[(self.table["status"] == DIFFERS) & (self.table["reason"] != "")]
        return [
            f"Cross-check against {against}",
            self._verdict(),
            *failed["reason"],
            Table("Largest relative differences", self.table.drop(columns="reason")),
            *(f"Not compared: {', '.join(rows['quantity'])}. {reason}" for reason, rows in skipped),
        ]
