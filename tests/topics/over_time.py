import causalvar as cv
from topics import MODEL

CALLS = {"over_time": {"model": MODEL, "window": 40, "draws": 20, "seed": 1}}


def _at_the_middle(model, data):
    date = data.index[len(data) // 2]
    return cv.over_time(model, bandwidth=15, at=date)[date]


_FIXED = {"tightness": 0.5, "sum_of_coefficients": False, "single_unit_root": False}
MODELS = {
    "kernel": lambda d, n: _at_the_middle(cv.var(d, 1), d),
    "kernel prior": lambda d, n: _at_the_middle(cv.bvar(d, 1, **_FIXED), d),
}
VERBS = {"over_time": lambda m, n: cv.over_time(m, window=len(m._fit.design.sample.index.unique()))}
_LEAST_SQUARES = (
    "arch_test arrow_support causality_table chains check_chain check_dag check_structure "
    "chow_test compare dags diagnose discover gets geweke granger independence_graph "
    "instantaneous johansen monte_carlo normality_test partial_correlations restrict serial_test "
    "stability tetrads vecm"
)
REFUSED = {("kernel prior", verb) for verb in _LEAST_SQUARES.split()}
REFUSED |= {("kernel", verb) for verb in ("arrow_support", "check_structure")}
REFUSED |= {(model, "over_time") for model in MODELS}
BY_COLUMN = {"kernel prior"}
STORED = {"over_time", "kernel", "kernel prior"}
