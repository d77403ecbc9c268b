"""The result of a cross-check. It lives here so that a saved study opens without R."""

import pandas as pd

from causalvar.core.errors import counted, listed
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table

AGREES, DIFFERS, NOT_COMPARED = "agrees", "differs", "not compared"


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

    def _verdict(self) -> str:
        agree, differ, skipped = map(self._with, (AGREES, DIFFERS, NOT_COMPARED))
        rest = f"; {len(skipped)} could not be compared" if skipped else ""
        if differ:
            return f"FAILED: R differs on {listed(differ, quote=False)}."
        if not agree:
            return "Nothing could be compared."
        worst = self.table.loc[self.table["status"] == AGREES, "error"].max()
        return (
            f"Passed: R agrees on {counted(len(agree), 'result')}, to {worst:.0e} at worst{rest}."
        )

    def _summary(self) -> Summary:
        against = ", ".join(f"{name} {version}" for name, version in self.versions.items())
        skipped = self.table[self.table["status"] == NOT_COMPARED].groupby("reason", sort=False)
        return [
            f"Cross-check against {against}",
            self._verdict(),
            Table("Largest relative differences", self.table.drop(columns="reason")),
            *(f"Not compared: {', '.join(rows['quantity'])}. {reason}" for reason, rows in skipped),
        ]
