import numpy as np
import pytest

from causalvar.kernels.deletion import Targets, assess, centre, delete, include
from causalvar.kernels.sweep import standardise, sweep
from support import assert_close


@pytest.fixture
def z():
    random = np.random.default_rng(0)
    values = random.standard_normal((40, 6)) @ random.standard_normal((6, 6)) + np.arange(6)
    values[:, 3] = 1.0
    return values


def test_sweeping_gives_the_regression_and_undoes_itself(z):
    matrix, scale = standardise(z.T @ z, -1)
    before, x, y = matrix.copy(), z[:, :3] / scale[:3], z[:, 5] / scale[5]
    assert all(sweep(matrix, j) for j in (2, 0, 4, 1, 4))
    coef, squares = np.linalg.lstsq(x, y)[:2]
    assert_close(matrix[:3, 5], coef)
    assert_close(matrix[5, 5], squares[0])
    assert_close(-matrix[:3, :3], np.linalg.inv(x.T @ x))
    assert all(sweep(matrix, j) for j in range(3))
    assert_close(matrix, before)


def test_a_collinear_column_is_refused(z):
    z[:, 2] = z[:, 0] - z[:, 1]
    matrix, _ = standardise(z.T @ z, -1)
    assert [sweep(matrix, j) for j in range(3)] == [True, True, False]


@pytest.mark.parametrize("width", [1, 2])
@pytest.mark.parametrize("deleted", [[], [1], [3], [3, 0]])
def test_losses_are_those_of_refitting_with_or_without_the_constant(z, width, deleted):
    def misfit(active):
        x, y = z[:, active], z[:, 4 : 4 + width]
        resid = y - x @ np.linalg.lstsq(x, y)[0]
        return np.linalg.slogdet(resid.T @ resid)[1]

    shift = np.where(np.arange(6) == 3, 0.0, 2.0)
    matrix, means = centre((z - shift).T @ (z - shift), shift, 3)
    active, loss = np.arange(6) < 4, np.empty(6)
    include(matrix, active)
    for j in deleted:
        delete(matrix, active, j, 4, width)
    assess(matrix, active, Targets(4, width, 3, means), loss)
    rises = [misfit(active & (np.arange(6) != j)) - misfit(active) for j in np.flatnonzero(active)]
    assert_close(np.log1p(loss[active]), rises)


def test_a_huge_mean_stands_in_for_a_deleted_constant(z):
    # Beside a mean of 1e9, column 0 is a constant, so deleting it costs what the constant did.
    shift = np.array([1e9, 0, 0, 0, 0, 0.0])
    matrix, means = centre(z.T @ z, shift, 3)
    active, loss = np.arange(6) < 4, np.empty(6)
    include(matrix, active)
    delete(matrix, active, 3, 5, 1)
    assess(matrix, active, Targets(5, 1, 3, means), loss)
    squares = [np.linalg.lstsq(z[:, x], z[:, 5])[1][0] for x in ([1, 2, 3], [1, 2], [2, 3], [1, 3])]
    assert_close(loss[:3], np.array(squares[1:]) / squares[0] - 1, 1e-6)
