"""Size and coverage of Geweke's tests and intervals: python -m comparisons.studies.feedback."""

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.causality.geweke import MEASURES
from causalvar.causality.state_space import WithoutCauses
from causalvar.core.types import Array
from comparisons.output import show
from comparisons.studies.granger_size import NAMES, samples_of

FREQUENCIES = np.array([0.0, np.pi / 4, np.pi])
CYCLE = (6, 32)

# Lag matrices in which x and y are unrelated given z, and in which they feed each other alike.
UNRELATED = np.array([[0.5, 0.0, 0.2], [0.0, 0.5, 0.2], [0.1, 0.1, 0.4]])
MUTUAL = np.array([[0.4, 0.3, 0.1], [0.3, 0.4, 0.1], [0.1, 0.1, 0.3]])
# Lags and impact for coverage: x drives y clearly, y drives x less, and their errors correlate.
TWO_WAY = np.array([[0.4, -0.25, 0.1], [0.4, 0.3, 0.1], [0.0, 0.2, 0.4]])
IMPACT = np.array([[1.0, 0.0, 0.0], [0.4, 0.9, 0.0], [0.2, 0.2, 0.9]])


def _fitted(sample: Array, lags: int, **options: object) -> cv.Result:
    model = cv.var(pd.DataFrame(sample, columns=NAMES), lags)
    return cv.geweke(model, "x", "y", frequencies=FREQUENCIES, periods=CYCLE, level=0.9, **options)


def size(count: int, rows: int, lags: int = 3, seed: int = 0) -> pd.Series:
    """How often each test rejects its true null at 5%."""
    pvalues = []
    worlds = (samples_of(matrix, count, rows, seed) for matrix in (UNRELATED, MUTUAL))
    for unrelated, mutual in zip(*worlds, strict=True):
        found = _fitted(unrelated, lags)
        at_frequency = found.spectrum["forward_pvalue"]
        pvalues.append(
            [*found.measures["pvalue"], *at_frequency, _fitted(mutual, lags).equal.pvalue]
        )
    tests = [*MEASURES, "at 0", "at pi/4", "at pi", "equal"]
    return (pd.DataFrame(pvalues, columns=tests) < 0.05).mean()


def _long_regression(leave_out: int, lags: int = 60) -> Array:
    """The error covariance of the best forecast without one variable, from autocovariances."""
    sigma = IMPACT @ IMPACT.T
    variance = np.linalg.solve(np.eye(9) - np.kron(TWO_WAY, TWO_WAY), sigma.ravel()).reshape(3, 3)
    auto = [np.linalg.matrix_power(TWO_WAY, lag) @ variance for lag in range(lags + 1)]
    steps = range(lags + 1)
    joint = np.block([[auto[j - i] if j >= i else auto[i - j].T for j in steps] for i in steps])
    past = [place for place in range(3, len(joint)) if place % 3 != leave_out]
    shared = joint[:3, past]
    return variance - shared @ np.linalg.solve(joint[np.ix_(past, past)], shared.T)


def true_measures() -> Array:
    """The four measures of the two-way process, found without the code under study."""
    sigma = IMPACT @ IMPACT.T
    forward = np.log(_long_regression(0)[1, 1] / sigma[1, 1])
    backward = np.log(_long_regression(1)[0, 0] / sigma[0, 0])
    same_period = np.log(sigma[0, 0] * sigma[1, 1] / np.linalg.det(sigma[:2, :2]))
    return np.array([forward, backward, same_period, forward + backward + same_period])


def coverage(count: int, rows: int, draws: int, lags: int = 2, seed: int = 0) -> pd.DataFrame:
    """How often 90% intervals hold the truth: the paper's, and the bootstrap's."""
    truth = true_measures()
    exact = WithoutCauses(TWO_WAY[None, None], (IMPACT @ IMPACT.T)[None], [0]).feedback([1])
    spectrum = exact.spectrum(FREQUENCIES)[0]
    cycle = exact.averages(2 * np.pi / np.array([CYCLE[::-1]]))[0]
    # Errors B e in a VAR with matrix A are B times a VAR in e with matrix inv(B) A B.
    samples = samples_of(np.linalg.solve(IMPACT, TWO_WAY @ IMPACT), count, rows, seed) @ IMPACT.T
    paper, drawn = [], []
    for number, sample in enumerate(samples):
        found = _fitted(sample, lags, draws=draws, seed=number, workers=1)
        paper.append(_holds(found.measures, "", truth))
        drawn.append(
            [
                *_holds(found.measures, "integrated_", truth),
                *_holds(found.spectrum, "forward_", spectrum),
                *_holds(found.averages, "forward_", cycle),
            ]
        )
    labels = [*MEASURES, "at 0", "at pi/4", "at pi", "6 to 32"]
    rates = {
        "truth": pd.Series([*truth, *spectrum, *cycle], labels),
        "equation 4.12": pd.Series(np.mean(paper, axis=0), MEASURES),
        "bootstrap": pd.Series(np.mean(drawn, axis=0), labels),
    }
    return pd.DataFrame(rates, labels).T.rename_axis("")


def _holds(table: pd.DataFrame, prefix: str, truth: Array) -> Array:
    return ((table[f"{prefix}lower"] <= truth) & (truth <= table[f"{prefix}upper"])).to_numpy()


if __name__ == "__main__":
    sizes = size(1000, 200).rename("share").to_frame().T.rename_axis("")
    show("Rejections of a true null at 5%; 1,000 samples of 200 rows", sizes)
    show("Coverage of 90% intervals; 500 samples of 200 rows", coverage(500, 200, 200))
