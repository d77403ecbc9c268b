"""Units, levels, names and the order of columns change nothing that they should not."""

import functools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import causalvar as cv
import every_model
from every_model import MODELS, NAMES, VERBS, model_and_names
from topics import gathered

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

AWKWARD = ["const", "trend", "a.l1", "b.l0", "ect1", "sd1", "<script>", "$x_1$", "Δπ 物価", "1"]
ON_DATA = {
    "select_lags": lambda d, n: cv.select_lags(d, 3),
    "johansen": lambda d, n: cv.johansen(d, 2, trend="restricted_const"),
    "unit_roots": lambda d, n: cv.unit_roots(d),
    "analyze": lambda d, n: cv.analyze(d, lags=1, order=n, horizon=2, draws=4, seed=1).responses,
}

_NAMING = ["equation", "regressor", "cause", "effect", "response", "shock", "variable", "given"]
_NAMING += ["receiver", "giver"]
_PAIR = ["a", "b"]
_PLACING = ["horizon", "step", "date", "form", "measure", "lags", "rank"]
_IN_UNITS = ["point", "lower", "upper", "stderr", "contribution", "baseline", "least", "most"]
# Ratios of units, and what the units add a constant to.
_WITH_UNITS = ["coef", "loglik", "aic", "hq", "sc", "fpe", "rmse", "crps", "log_score"]


def numbers(result, names, units, shifts):
    """A result's numbers, without units and in an order that only the variables' roles decide."""
    if isinstance(result, pd.DataFrame):
        result = result.melt(value_name="point", ignore_index=False).reset_index(names="date")
    frame = result.to_frame() if isinstance(result, cv.Result) else result
    endings = ["", ".l0", ".l1", ".l2", ".l3", ".dl1"]
    keys = [key for key in (*_NAMING, *_PAIR, *_PLACING) if key in frame]
    for key in set(keys) - set(_PLACING):
        lagged = key == "regressor" and hasattr(result, "recipe")
        roles = {
            name + ending: role + ending
            for name, role in zip(names, NAMES, strict=True)
            for ending in (endings[1:] if lagged and names[2] in result.names else endings)
        }
        frame[key] = frame[key].map(lambda label, roles=roles: roles.get(label, label))
    if "difference" in frame:
        # A tetrad's sign goes with the order in which its variables are listed.
        return frame[["stderr", "pvalue"]]
    if "a" in frame:
        frame[_PAIR] = np.sort(frame[_PAIR].to_numpy(), axis=1)
    owner = frame.get("response", frame.get("variable"))
    in_units = [column for column in frame if column.split("_")[0] in _IN_UNITS]
    for column in in_units if owner is not None else []:
        level = column == "baseline" or ("variable" in frame and column != "stderr")
        frame[column] -= level * owner.map(shifts).astype(float)
        if "Shares" not in type(result).__name__:
            frame[column] /= owner.map(units).astype(float)
    if "fpe" in frame:
        frame["gain"] = frame.aic - frame.aic.iloc[0]
    if "regressor" in frame:
        frame["ratio"] = frame.coef / frame.stderr
        frame = frame.drop(columns="stderr")[frame.regressor != "const"]
    values = frame.sort_values(keys, kind="stable") if keys else frame
    values = values.set_index(keys) if keys else values
    return values.drop(columns=_WITH_UNITS, errors="ignore").select_dtypes(["number", "bool"])


def outcome(kind, verb, names=tuple(NAMES), order=(0, 1, 2, 3), units=(1,) * 4, shifts=(0,) * 4):
    """The numbers that a verb gives on the changed data, or None if it refuses."""
    frame = (every_model.data() * units + shifts).set_axis(names, axis=1).iloc[:, list(order)]
    try:
        if kind is None:
            result = ON_DATA[verb](frame, list(names))
        else:
            result = VERBS[verb](*model_and_names(kind, frame, names))
    except cv.CausalVarError:
        return None
    by_role = (dict(zip(NAMES, values, strict=True)) for values in (units, shifts))
    return numbers(result, names, *by_role).astype(float)


unchanged = functools.cache(outcome)


def assert_same(kind, verb, tolerance, **change):
    expected, actual = unchanged(kind, verb), outcome(kind, verb, **change)
    assert (expected is None) == (actual is None)
    if expected is not None:
        if "order" in change and expected.index.names == [None]:
            expected, actual = (np.sort(each, axis=0) for each in (expected, actual))
        else:
            assert list(actual.index) == list(expected.index)
        np.testing.assert_allclose(actual, expected, rtol=tolerance, atol=tolerance)


# Every verb on a model that it takes, and every kind of model with its bands.
_NEEDS = {"arrow_support": "found", "check_structure": "parents", "compare": "gets"}
EACH = [
    *((None, verb) for verb in ON_DATA),
    *((_NEEDS.get(verb, "var"), verb) for verb in VERBS),
    *((kind, verb) for kind in MODELS for verb in ("itself", "irf")),
]
# The future that a SEM's forecast is given does not change with the data.
_PAIRS = [(kind, verb) for kind in MODELS for verb in VERBS if verb != "forecast"]

# These lack a constant, may drop it, or multiply it.
_NO_CONSTANT = {"nothing at all", "no constant", "subset", "fiml", "restrict", "explosive"}
# A prior holds the constant too, however loosely.
_NO_CONSTANT |= {"bvar", "bayesian svar", "pandemic", "kernel prior"}
_NO_CONSTANT |= {"common volatility", "each volatility", "mixed frequencies"}
# See "What changes nothing" in docs/limits.md.
_BY_COLUMN = {"normality_test", "diagnose", "simulate", "monte_carlo", "lagged graph"}
gathered("BY_COLUMN", _BY_COLUMN)
_NORMALISED = {"vecm", "full rank"}
_ORTHOGONAL = {"irf", "fevd", "historical_decomposition"}

changes = st.fixed_dictionaries(
    {
        "names": st.permutations(AWKWARD).map(lambda names: tuple(names[:4])),
        "units": st.tuples(*[st.sampled_from([1e9, 1e-9, 1.0])] * 4),
        "shifts": st.tuples(*[st.sampled_from([1e8, 0.0])] * 4),
        "order": st.permutations(range(4)).map(tuple),
    }
)
_HARSH = {
    "names": ("sd1", "a.l1", "<script>", "$x_1$"),
    "units": (1e9, 1.0, 1e-9, 1e-9),
    "shifts": (0.0, 1e8, 0.0, 1e8),
    "order": (2, 0, 3, 1),
}


def assert_invariant(kind, verb, names, units, shifts, order):
    change = {"units": units, "names": names}
    if kind in ("sem", "reduced sem", "enriched"):
        # Its exogenous columns are regressors, whose labels must differ from the others'.
        change["names"] = tuple(f"{name} " for name in names)
    assumed = verb in _ORTHOGONAL and kind not in every_model.IDENTIFIED
    if not (assumed or {kind, verb} & (_BY_COLUMN | _NORMALISED)):
        change["order"] = order
    if not {kind, verb} & _NO_CONSTANT:
        change["shifts"] = tuple(np.multiply(shifts, units))
    assert_same(kind, verb, 1e-4, **change)


@pytest.mark.parametrize(("kind", "verb"), EACH)
def test_all_four_changes_at_once(kind, verb):
    assert unchanged(kind, verb) is not None
    assert unchanged(kind, verb).size or kind in ("no lags", "nothing at all")
    assert_invariant(kind, verb, **_HARSH)


@settings(max_examples=60)
@given(pair=st.sampled_from(_PAIRS), change=changes)
def test_any_changes_to_any_verb_on_any_model(pair, change):
    assert_invariant(*pair, **change)
