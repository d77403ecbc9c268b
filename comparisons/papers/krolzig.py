"""Krolzig (2003): tables 1 and 2, figures 1 to 4 and, given a file, the monetary model.

Run as ``python -m comparisons.papers.krolzig [FILE] [--figures FOLDER]``. The file holds the
quarterly columns ``gdp p pcom ff nbrd tr m1``, from 1959Q1 to 1999Q3.
"""

import argparse
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.discovery.reduction.report import reliability
from causalvar.discovery.reduction.search import kept_cells, reduce_equations
from causalvar.discovery.reduction.strategy import levels_for, wilks
from causalvar.dynamics.simulate import simulator_of
from causalvar.evaluation.monte_carlo.true_pattern import true_pattern
from causalvar.models.base.design import Design
from causalvar.models.base.ols import regress_equation
from comparisons.output import show

# Equation 14: B y = G y(-1) + e.
B = np.array([[1.0, 0.0, 0.0], [0.4, 1.0, 0.0], [0.5, -0.5, 1.0]])
G = np.array([[0.6, 0.0, 0.4], [0.0, 0.6, 0.4], [0.0, 0.0, 0.6]])
NOBS, LAGS, SEED = 100, 5, 0
# The level of the tests of dominance: that of the strategy.
ENCOMPASSING = 0.01

# Table 1, for the three equations of the SVAR and then of the VAR.
TABLE_1 = {
    "found, starting from the truth": (1.000, 0.982, 0.999, 1.000, 0.333, 0.386),
    "found": (0.860, 0.788, 0.843, 0.860, 0.222, 0.282),
    "extra": (0.140, 0.189, 0.155, 0.140, 0.325, 0.264),
    "missed": (0.020, 0.056, 0.021, 0.020, 0.738, 0.675),
    "truth dominated": (0.099, 0.153, 0.113, 0.099, 0.554, 0.550),
    "dominated by the truth": (0.026, 0.042, 0.031, 0.026, 0.033, 0.038),
    "size": (0.0157, 0.0232, 0.0169, 0.0157, 0.0376, 0.0305),
    "size, by reliability": (0.0116, 0.0165, 0.0129, 0.0116, 0.0315, 0.0263),
    "power": (0.9880, 0.9770, 0.9920, 0.9880, 0.7227, 0.7420),
    "power, by reliability": (0.9874, 0.9727, 0.9912, 0.9874, 0.7062, 0.7250),
}
# Table 2: squared bias, variance and MSE of the structural and then the reduced-form responses.
TABLE_2 = {
    "true SVAR": (0.1244, 0.3106, 0.2945, 0.2353, 0.1489, 0.1498),
    "pseudo-true VAR": (0.1536, 0.3559, 0.3384, 0.3204, 0.2013, 0.2025),
    "selected SVAR": (0.1992, 0.4465, 0.4252, 0.3112, 0.2604, 0.2610),
    "selected VAR": (0.9912, 0.7916, 0.8088, 5.2855, 0.6631, 0.7105),
}
# For 1,000 replications: the lasting gap to PcGets, plus three standard errors of one run.
TOLERANCES = {
    ("SVAR", "found"): 0.06,
    ("SVAR", "size"): 0.009,
    ("SVAR", "power"): 0.016,
    ("VAR", "found"): 0.07,
    ("VAR", "size"): 0.012,
    ("VAR", "power"): 0.03,
    ("true SVAR", "mse"): 0.05,
    ("selected SVAR", "mse"): 0.05,
    ("selected VAR", "mse"): 0.09,
}
ORDER = ["gdp", "p", "pcom", "ff", "nbrd", "tr", "m1"]


def truth() -> Any:
    """The process of equation 14."""
    return cv.var_process(np.linalg.solve(B, G), impact=np.linalg.inv(B))


def recipes() -> dict[str, Any]:
    """The paper's five ways to model a sample, the system search, and searches from the truth."""
    data = cv.simulate(truth(), NOBS + LAGS, seed=SEED)
    general, small = cv.var(data, LAGS), cv.var(data, 1, trend="none")
    pattern = np.vstack([G.T != 0, np.triu(np.ones((3, 3), dtype=bool), 1)])
    structural = cv.restrict(cv.svar(small), mask=pattern)
    reduced = cv.restrict(small, mask=truth().lag_matrices[0].T != 0)
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        return {
            "true SVAR": structural,
            "pseudo-true VAR": reduced,
            "selected SVAR": cv.gets(cv.svar(general), keep=[]),
            "selected VAR": cv.gets(general, keep=[]),
            "system search": cv.gets(general, keep=[], system=True),
            "unrestricted": general,
            "SVAR from the truth": cv.gets(structural),
            "VAR from the truth": cv.gets(reduced),
        }


def experiments(draws: int) -> dict[tuple[str, bool], Any]:
    """The Monte Carlo of each recipe, for structural (True) and reduced-form responses."""
    return {
        (name, orthogonal): cv.monte_carlo(
            truth(), like, nobs=NOBS, draws=draws, orthogonal=orthogonal, seed=SEED
        )
        for name, like in recipes().items()
        for orthogonal in ([True] if "from the truth" in name else [True, False])
    }


def replayed(like: Any, draws: int) -> dict[str, np.ndarray]:
    """Table 1's rows that need each sample: size and power by reliability, and dominance."""
    general, levels = like.general._fit, levels_for("conservative")
    true, nuisance, _ = true_pattern(truth(), like, [0, 1, 2])
    simulator, scores, verdicts = simulator_of(truth(), NOBS + LAGS, "normal"), [], []
    for draw in range(draws):
        sample = general.design.sample.with_values(simulator.rows(SEED, draw))
        design = Design(sample=sample, lags=LAGS)
        found = reduce_equations(
            design, general.free, kept_cells(design, []), levels, diagnose=True
        )
        scores.append(reliability(found))
        verdicts.append([dominance(design, found.free, true, i) for i in range(design.k)])
    return {
        "size, by reliability": np.mean(scores, axis=(0, 1), where=nuisance),
        "power, by reliability": np.mean(scores, axis=(0, 1), where=true),
        **dict(
            zip(("truth dominated", "dominated by the truth"), np.mean(verdicts, 0).T, strict=True)
        ),
    }


def dominance(design: Design, selected: np.ndarray, true: np.ndarray, i: int) -> tuple[bool, bool]:
    """Whether the selected equation dominates the true one, and whether the reverse holds.

    Each is F-tested against their union. One dominates if the other is rejected and it is not or,
    when neither is rejected, if it has fewer regressors.
    """
    models = (selected, true, selected | true)
    sizes = [int(free[:, i].sum()) for free in models]
    squares = [regress_equation(design, free, i).cross[0, 0] for free in models]
    stands = [
        size == sizes[2]
        or wilks(design.nobs - sizes[2], sizes[2] - size, 1).pvalue(np.log(left / squares[2]))
        >= ENCOMPASSING
        for size, left in zip(sizes[:2], squares[:2], strict=True)
    ]
    if all(stands):
        return sizes[0] < sizes[1], sizes[1] < sizes[0]
    return bool(stands[0]), bool(stands[1])


def table_1(runs: dict[tuple[str, bool], Any], draws: int) -> pd.DataFrame:
    """Selection properties: the paper's beside ours."""
    rows, likes = [], recipes()
    for place, form in enumerate(("SVAR", "VAR")):
        ours = {
            name: column.to_numpy() for name, column in runs[f"selected {form}", True].table.items()
        }
        ours["found, starting from the truth"] = runs[f"{form} from the truth", True].table["found"]
        ours |= replayed(likes[f"selected {form}"], draws)
        for measure, printed in TABLE_1.items():
            paper, here = np.array(printed[3 * place : 3 * place + 3]), np.array(ours[measure])
            pairs = np.column_stack([paper, here]).ravel()
            rows.append([form, measure, *pairs, *_verdict(paper, here, (form, measure))])
    columns = [f"y{i} {source}" for i in (1, 2, 3) for source in ("paper", "here")]
    return pd.DataFrame(rows, columns=["model", "measure", *columns, "tolerance", "within"])


def table_2(runs: dict[tuple[str, bool], Any]) -> pd.DataFrame:
    """Errors of the responses over those of the unrestricted VAR(5): the paper's beside ours.

    The paper's bias shows that it divides residual variances by T, so structural responses are
    rescaled to that. ``MSE, T - m`` is that of the responses as causalvar reports them.
    """
    rows, likes = [], recipes()
    for place, orthogonal in enumerate((True, False)):
        errors, reported = {}, {}
        for name in (*TABLE_2, "unrestricted"):
            scale = np.sqrt(likes[name]._fit.design.divisor / NOBS) if orthogonal else 1.0
            errors[name] = _errors(runs[name, orthogonal], scale)
            reported[name] = runs[name, orthogonal].mse.mean()
        for name, printed in TABLE_2.items():
            paper = np.array(printed[3 * place : 3 * place + 3])
            here = errors[name] / errors["unrestricted"]
            rows.append(
                [
                    "structural" if orthogonal else "reduced-form",
                    name,
                    *np.column_stack([paper, here]).ravel(),
                    *_verdict(paper[2], here[2], (name, "mse") if orthogonal else None),
                    reported[name] / reported["unrestricted"] if orthogonal else None,
                ]
            )
    columns = [
        f"{e} {source}" for e in ("bias2", "variance", "MSE") for source in ("paper", "here")
    ]
    columns += ["tolerance", "within", "MSE, T - m"]
    return pd.DataFrame(rows, columns=["responses", "model", *columns])


def searches(runs: dict[tuple[str, bool], Any]) -> pd.DataFrame:
    """The three searches side by side; errors are of reduced-form responses, as in table 2."""
    rows, plain = {}, _errors(runs["unrestricted", False], 1.0)
    for name in ("selected VAR", "system search", "selected SVAR"):
        table = runs[name, False].table
        rows[name] = [
            table["size"].mean(),
            table["power"].mean(),
            *(_errors(runs[name, False], 1.0) / plain),
            runs[name, True].mse.mean() / runs["unrestricted", True].mse.mean(),
        ]
    columns = ["size", "power", "bias2", "variance", "MSE", "structural MSE"]
    return pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("recipe")


def figures(runs: dict[tuple[str, bool], Any], folder: Path) -> None:
    """Write figures 1 to 4, each for structural and for reduced-form responses."""
    folder.mkdir(parents=True, exist_ok=True)
    for orthogonal, kind in ((True, "structural"), (False, "reduced-form")):
        others = {name: runs[name, orthogonal] for name in (*TABLE_2, "system search")}
        for number, measure in enumerate(("mean", "bias2", "variance", "mse"), start=1):
            figure = runs["unrestricted", orthogonal].plot(
                measure=measure,
                name="unrestricted",
                beside=others,
                title=f"Figure {number}: {kind} responses",
                **({"shock": "y1", "response": "y3"} if measure == "mean" else {}),
            )
            figure.savefig(folder / f"figure-{number}-{kind}.png")


def _errors(run: Any, scale: float) -> np.ndarray:
    """Equation 22 for responses times ``scale``, in the data's units as in the paper."""
    bias2 = np.square(scale * run.mean - run.true).mean()
    variance = scale**2 * (run.mse - np.square(run.mean - run.true)).mean()
    return np.array([bias2, variance, bias2 + variance])


def _verdict(paper: Any, here: Any, key: Any) -> tuple[str | None, bool | None]:
    if key not in TOLERANCES:
        return None, None
    return f"{TOLERANCES[key]:g}", bool(np.abs(paper - here).max() <= TOLERANCES[key])


def monetary_models(data: pd.DataFrame) -> dict[str, Any]:
    """Section 5: the VAR(4), its liberal reduction by FIML, and that of the recursive SVAR."""
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        general = cv.var(data[ORDER], 4)
        return {
            "unrestricted VAR": general,
            "subset VAR": cv.gets(general, strategy="liberal", keep=[], estimator="fiml"),
            "selected SVAR": cv.gets(cv.svar(general, order=ORDER), strategy="liberal", keep=[]),
        }


def monetary_table(models: dict[str, Any]) -> pd.DataFrame:
    """Each model's test and the trough of output after a rise in the funds rate."""
    printed = {
        "unrestricted VAR": ("", "none"),
        "subset VAR": ("chi2(143) = 150.44, p = 0.3186", "22"),
        "selected SVAR": ("chi2(151) = 154.51, p = 0.4056", "14"),
    }
    rows = []
    for name, model in models.items():
        output = cv.irf(model, 60, draws=0).point[:, ORDER.index("gdp"), ORDER.index("ff")]
        trough = "none" if output.argmin() == 60 else str(output.argmin())
        test = model.overid._verdict() if model.overid else ""
        rows.append([name, printed[name][0], test, printed[name][1], trough, model.roots[0]])
    columns = ["model", "LR paper", "LR here", "trough paper", "trough here", "largest root"]
    return pd.DataFrame(rows, columns=columns)


def main() -> int:
    """Print the tables; the status is 1 if a figure lies outside its tolerance."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", help="the data of the monetary model")
    parser.add_argument("--figures", type=Path, help="a folder for figures 1 to 4")
    arguments, draws = parser.parse_args(), 1000
    file = arguments.file
    data = cv.read(file, columns=ORDER) if file else None
    runs = experiments(draws)
    first, second = table_1(runs, draws), table_2(runs)
    show(f"Table 1: selection properties, {draws:,} replications", first, 4)
    show("Table 2: errors of the responses, over the unrestricted VAR's", second)
    show("The system search beside the others", searches(runs))
    if arguments.figures:
        figures(runs, arguments.figures)
    if data is not None:
        models = monetary_models(data)
        show("The monetary model", monetary_table(models))
        for name, tests, signs in (("subset VAR", 5, 4), ("selected SVAR", 8, 7)):
            general_tests = models[name].general_tests
            show(f"Table {tests}: diagnostics of the general model of the {name}", general_tests, 4)
            show(f"Table {signs}: signs by lag in the {name}", models[name].signs)
    return int(False in [*first["within"], *second["within"]])


if __name__ == "__main__":
    raise SystemExit(main())
