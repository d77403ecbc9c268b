"""Write one small saved file of each result type, which every later release must open.

    python -m scripts.store_results [NAME ...]

A model also gets a record of its seeded bands.
Files that exist are a promise and are left alone. The cross-check needs R.
"""

import functools
import gzip
import importlib
import json
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import causalvar as cv
from causalvar.core.storage import from_json, to_json
from causalvar.core.versions import VERSION

TESTS = Path(__file__).parents[1] / "tests"
STORED = TESTS / "stored"
# Between them, these have every step of a recipe and every record among the steps' options.
_MODELS = (
    *("terms", "weights", "trading days", "fiml", "reduced svar", "ab", "long run", "independent"),
    *("volatility", "found", "graph", "lagged graph", "chain", "restricted vecm", "reduced vecm"),
    *("reduced sem", "enriched", "masked"),
)
_VERBS = (
    *("analyze", "arrow_support", "causality_table", "chains", "check_chain", "check_dag"),
    *("compare", "dags", "diagnose", "fevd", "forecast", "geweke", "historical_decomposition"),
    *("independence_graph", "irf", "johansen", "monte_carlo", "normality_test"),
    *("partial_correlations", "select_lags", "stability", "tetrads", "unit_roots", "var_process"),
)
_ROWS = 48


def makers() -> dict[str, Callable[[], Any]]:
    """For each file's name, how its result is made."""
    if str(TESTS) not in sys.path:
        sys.path.append(str(TESTS))
    models, verbs = map(importlib.import_module, ("every_model", "every_verb"))

    def model(kind: str) -> Any:
        return models.model_and_names(kind, models.data(_ROWS))[0]

    def cases() -> Any:
        halves = importlib.import_module("frame.toy_cases").halves(verbs.data(_ROWS), 1)
        return cv.irf(halves, 2, draws=40, seed=1)

    def scenario_with_paths() -> Any:
        drawn = {"keep_draws": True, "draws": 8, "seed": 1}
        return cv.forecast(model("cholesky"), 2, given={"a": [1.0]}, shocks="a", **drawn)

    def crosscheck() -> Any:
        return importlib.import_module("causalvar_r").crosscheck(verbs.inputs()["model"])

    def study_with_bounds() -> Any:
        options = {"columns": ["a", "b"], "instrument": "c", "target": "a", "exclude": "1995Q1"}
        return cv.analyze(verbs.data(_ROWS), **options, lags=1, draws=8, horizon=2, seed=1)

    more = importlib.import_module("topics").gathered("STORED", set())
    kinds = [*_MODELS, *(name for name in more if name in models.MODELS)]
    calls = [*_VERBS, *(name for name in more if name not in models.MODELS)]
    return {
        **{f"model_{kind.replace(' ', '_')}": functools.partial(model, kind) for kind in kinds},
        **{verb: functools.partial(verbs.result_of, verb) for verb in calls},
        "cases": cases,
        "scenario_with_paths": scenario_with_paths,
        "crosscheck": crosscheck,
        "study_with_bounds": study_with_bounds,
    }


def stored_files() -> dict[str, Path]:
    """Each result's file, of whatever version."""
    return {file.name.removesuffix(".json.gz"): file for file in STORED.glob("*/*.json.gz")}


def bands_file(name: str) -> Path:
    """Where a stored model's bands are recorded."""
    return STORED / "bands" / f"{name}.json"


def seeded_bands(file: Path) -> list[float]:
    """The lower ends of a stored model's bands, as they come out today."""
    model: Any = from_json(gzip.decompress(file.read_bytes()))
    return np.ravel(cv.irf(model, 2, draws=20, seed=1, workers=1).lower).tolist()


def main() -> None:
    """Write the files that are missing: all, or those named."""
    warnings.simplefilter("ignore", cv.CausalVarWarning)
    for name, make in makers().items():
        if sys.argv[1:] and name not in sys.argv[1:]:
            continue
        if name not in stored_files():
            file = STORED / f"v{VERSION}" / f"{name}.json.gz"
            file.parent.mkdir(exist_ok=True)
            file.write_bytes(gzip.compress(to_json(make()).encode(), mtime=0))
            print(f"{file.name}: {file.stat().st_size:,} bytes")
        if name.startswith("model_") and not bands_file(name).exists():
            bands_file(name).parent.mkdir(exist_ok=True)
            bands_file(name).write_text(json.dumps(seeded_bands(stored_files()[name])) + "\n")


if __name__ == "__main__":
    main()
