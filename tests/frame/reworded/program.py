"""Print what depends on notes' codes. With an argument, first put causalvar's prose in capitals."""

import ast
import gzip
import re
import sys
import warnings
from importlib.machinery import SourceFileLoader
from pathlib import Path

import numpy as np

PROSE = re.compile(r"[A-Za-z']+,? [A-Za-z']+,? [A-Za-z']+ [A-Za-z]+|[a-z]+ draws?$")
# Kernels have no notes; the others hold what earlier releases and other people wrote.
KEPT = re.compile(r"kernels|old_notes|versions|dates")
get_code = SourceFileLoader.get_code


def reworded(loader, name):
    if not name.startswith("causalvar.") or KEPT.search(name):
        return get_code(loader, name)
    tree = ast.parse(Path(loader.path).read_text(encoding="utf-8"))
    for node in ast.walk(tree):
        is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
        if is_text and PROSE.search(node.value) and "{" not in node.value:
            node.value = node.value.upper()
    return compile(tree, loader.path, "exec")


if sys.argv[1:]:
    SourceFileLoader.get_code = reworded

import causalvar as cv  # noqa: E402
from causalvar.core.storage import from_json  # noqa: E402

warnings.simplefilter("ignore")
data = cv.datasets.us_macro()[["gdp", "unemployment", "rate"]].copy()
print(cv.refit(cv.svar(cv.var(data, 2)), lags=1))
print(cv.unit_roots(data).notes)
data.iloc[-1] += 40
print(cv.var(data, 2).notes)
data.iloc[-1] -= 40
data.iloc[100] += 10
noise = np.random.default_rng(0).standard_normal(len(data))
few = {"lags": 2, "draws": 40, "horizon": 4, "seed": 1, "workers": 1}
for options in ({}, {"prior": "minnesota"}, {"instrument": "z", "target": "rate"}):
    table = data.assign(z=noise) if "instrument" in options else data
    study = cv.analyze(table, **few, **options)
    print(*study.to_frame()["finding"], study.failures, sep="\n")
for name in ("v1/model_found", "v2/model_any_order", "v2/model_bayesian_svar"):
    stored = from_json(
        gzip.decompress((Path(__file__).parents[2] / f"stored/{name}.json.gz").read_bytes())
    )
    print(cv.irf(stored, 1, draws=0).notes, cv.refit(stored).notes)
