"""Advice is a promise: typed as it is given, it leads to the right fit, on the most rows.

A method that gives advice adds a row to ``ADVICE``.
"""

import ast
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

import causalvar as cv
from causalvar.core.errors import collected_warnings

QUARTERS = pd.period_range("1990Q1", periods=60, freq="Q", name="date")
DATA = pd.DataFrame(np.random.default_rng(5).normal(size=(60, 2)).round(2), QUARTERS, ["a", "b"])
UNDATED = DATA.reset_index(drop=True)
DAILY = DATA.set_axis(pd.bdate_range("2021-03-01", periods=60, name="date"))
HOURLY = DATA.set_axis(pd.date_range("2021-03-01", periods=60, freq="h", name="date"))
MONTHLY = DATA.set_axis(pd.period_range("2001-01", periods=60, freq="M", name="date"))
YEARLY = DATA.set_axis(pd.period_range("1951", periods=60, freq="Y", name="date"))
PANEL = DATA.set_axis(QUARTERS[np.tile(np.arange(20), 3)]).assign(firm=np.repeat([1, 2, 3], 20))
GAP = range(25, 33)


class Advice(NamedTuple):
    """A call that gives advice on an ``argument``, and a check of what following it gives."""

    call: Callable
    argument: str
    check: Callable


def fits(table=DATA, without=(), units=1):
    """Least squares on every pair of neighbouring rows that are both there."""

    def check(model):
        values, unit = table[["a", "b"]].to_numpy(), np.arange(60) * units // 60
        rows = [t for t in range(1, 60) if unit[t] == unit[t - 1] and not {t, t - 1} & set(without)]
        regressors = np.hstack([values[np.subtract(rows, 1)], np.eye(units)[unit[rows]]])
        expected = np.linalg.lstsq(regressors, values[rows])[0]
        assert model.nobs == len(rows)
        np.testing.assert_allclose(model.coef.loc[["a.l1", "b.l1"]], expected[:2], atol=1e-9)

    return check


def absent(table, rows):
    return table[~np.isin(np.arange(60), rows)]


def put(table, rows, value=np.nan):
    return table.assign(a=np.where(np.isin(np.arange(60), rows), value, table["a"]))


def fitting(data, **given):
    return lambda **advice: cv.var(data, 1, **(given | advice))


def reading(text, **given):
    def call(**advice):
        (file := Path("data.csv")).write_text(text)
        return cv.var(cv.read(file, **advice), 1, **given)

    return call


def differencing(levels, **given):
    def call(**advice):
        changes = cv.transform(levels, diff=["a", "b"], **(given | advice))
        return cv.var(changes, 1, exclude="missing", by=advice.get("by", given.get("by")))

    return call


def summed(table):
    return table.assign(a=table["a"].cumsum(), b=table["b"].cumsum())


def has_zeros(model):
    assert model.strength["nobs"].item() == 55


def draws_the_months(model):
    quarters = model.filled["a"].to_numpy().reshape(-1, 3).mean(axis=1)
    np.testing.assert_allclose(quarters[1:], MONTHLY["a"][5::3], atol=1e-6)


def by_quarter(**advice):
    slower = put(MONTHLY, np.flatnonzero(np.arange(60) % 3 < 2))
    return (
        cv.bvar(slower, 1, draws=40, seed=0, workers=1, **advice) if advice else cv.var(slower, 1)
    )


EVENTS = DAILY["a"].iloc[2:57:2].rename("z")
WEIGHTS = (~np.isin(np.arange(60), [9, 10])).astype(float)
SCATTERED = [5, 15, 25, 35, 45, 55]
FIRSTS = [0, 20, 40]
ADVICE = {
    "a hole": Advice(fitting(put(DATA, [9])), "exclude", fits(without=[9])),
    "many holes": Advice(fitting(put(DATA, SCATTERED)), "exclude", fits(without=SCATTERED)),
    "a hole without dates": Advice(fitting(put(UNDATED, [9])), "exclude", fits(without=[9])),
    "a second hole": Advice(
        fitting(put(DATA, [9, 30]), exclude="1992Q2"), "exclude", fits(without=[9, 30])
    ),
    "a hole in exog": Advice(
        fitting(DATA, exog=put(DATA[["a"]] ** 3, [9])["a"].rename("z")),
        "exclude",
        lambda model: np.testing.assert_equal(model.nobs, 57),
    ),
    "absent quarters": Advice(fitting(absent(DATA, GAP)), "exclude", fits(without=GAP)),
    "absent days": Advice(fitting(absent(DAILY, GAP)), "exclude", fits(without=GAP)),
    "absent hours": Advice(fitting(absent(HOURLY, GAP)), "exclude", fits(without=GAP)),
    "one unit's gap": Advice(
        fitting(absent(PANEL, GAP), by="firm"), "exclude", fits(without=GAP, units=3)
    ),
    "one unit's hole": Advice(
        fitting(put(PANEL, [9]), by="firm"), "exclude", fits(without=[9], units=3)
    ),
    "a weight of 0": Advice(fitting(DATA, weights=WEIGHTS), "exclude", fits(without=[9, 10])),
    "an outlier": Advice(fitting(put(DATA, [30], 90.0)), "exclude", fits(without=[30])),
    "numbered units": Advice(fitting(PANEL.reset_index(drop=True)), "by", fits(units=3)),
    "named units": Advice(
        fitting(PANEL.assign(firm="f" + PANEL["firm"].astype(str))), "by", fits(units=3)
    ),
    "a closure, in differences": Advice(
        differencing(absent(summed(DAILY), GAP)), "exclude", fits(without=[0, *GAP, 33])
    ),
    "one unit's gap, in differences": Advice(
        differencing(absent(summed(PANEL), GAP), by="firm"),
        "exclude",
        fits(without=[*FIRSTS, *GAP, 33], units=3),
    ),
    "differences across units": Advice(
        differencing(summed(PANEL).reset_index(drop=True)), "by", fits(without=FIRSTS, units=3)
    ),
    "a code": Advice(
        reading(put(DATA, [9, 30], -999).to_csv(), exclude="missing"),
        "missing",
        fits(without=[9, 30]),
    ),
    "a word": Advice(
        reading(put(DATA, [9]).to_csv(na_rep="secret"), exclude="missing"),
        "missing",
        fits(without=[9]),
    ),
    "two tables": Advice(reading(f"{DATA.to_csv()}\n\n{(2 * YEARLY).to_csv()}"), "table", fits()),
    "two frequencies": Advice(
        reading(DATA.to_csv() + (2 * YEARLY).to_csv(header=False)), "frequency", fits()
    ),
    "units in a file": Advice(reading(PANEL.to_csv(), by="firm"), "by", fits(units=3)),
    "days without an event": Advice(
        lambda **advice: cv.proxy_svar(cv.var(DAILY, 1), EVENTS, "a", **advice),
        "no_event",
        has_zeros,
    ),
    "quarters among months": Advice(by_quarter, "aggregate", draws_the_months),
}


def words_of(call):
    """All that a call says: its refusal, or its warnings and notes."""
    with collected_warnings() as doubts:
        try:
            return " ".join([*call().notes, *doubts])
        except cv.CausalVarError as refusal:
            return str(refusal)


@pytest.mark.parametrize("case", ADVICE)
def test_advice_leads_to_the_right_result(case, tmp_path, monkeypatch):
    call, argument, check = ADVICE[case]
    monkeypatch.chdir(tmp_path)
    said = words_of(call)
    typed = re.search(rf"""\b{argument}=(\[.*?\]|\{{.*?\}}|".*?"|'.*?'|-?\d+|True|False)""", said)
    assert typed, said
    with collected_warnings():
        check(call(**{argument: ast.literal_eval(typed[1])}))


def test_quarterly_columns_of_a_monthly_table_need_no_advice():
    months = DATA.set_axis(QUARTERS.asfreq("M", "start")).reindex(
        pd.period_range("1990-01", periods=180, freq="M")
    )
    fits()(cv.var(months, 1))


def test_tables_of_two_frequencies_are_sent_to_the_model_that_takes_them():
    tables = [MONTHLY[["a"]], MONTHLY[["b"]].groupby(MONTHLY.index.asfreq("Q")).mean()]
    with pytest.raises(cv.DataError, match=r"cv\.bvar takes them"):
        cv.var(tables, 1)
    with collected_warnings():
        model = cv.bvar(tables, 1, aggregate={"b": "mean"}, draws=20, seed=0)
    np.testing.assert_allclose(model.filled["b"].to_numpy().reshape(-1, 3).mean(1), tables[1]["b"])
