"""Accepted draws meet their restrictions, and have the law that closed forms give."""

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, stats

import causalvar as cv
from causalvar.identification.signs import narrative
from causalvar.identification.signs.accepted import RotationJob
from causalvar.identification.signs.arguments import checked_restrictions
from causalvar.identification.signs.reduced_forms import EstimateSampler
from causalvar.identification.signs.restrictions import Episode
from causalvar.identification.signs.rotations import Rotations
from causalvar.identification.signs.summaries import accepted_of
from causalvar.models.base.draws import parameters_of
from causalvar.resampling.settings import settings_for
from comparisons.speed.measure import megabytes
from support import assert_close, simulated

ONE = {"seed": 1, "workers": 1}
DATA = simulated()
VAR = cv.var(DATA, 2)


def table(*rows):
    return pd.DataFrame(rows, columns=["shock", "response", "horizon", "sign", "cumulative"])


MIXED = table(
    ("supply", "output", 0, 1, False),
    ("supply", "prices", 3, 1, True),
    ("demand", "rate", 1, 1, False),
    ("demand", "output", np.inf, 0, False),
    ("demand", "prices", 2, 0, False),
    ("policy", "rate", np.inf, 1, False),
    ("policy", "output", 0, 0, False),
)


def draws_of(model):
    settings = settings_for(model.nobs, model.draw_count, seed=model.seed, workers=1)
    return accepted_of(model, model.recipe[-1].options["restrictions"], settings)[0].draws


def responses(lag_matrices, impact, horizon):
    paths = [impact]
    for _ in range(horizon):
        paths.append(sum(a @ psi for a, psi in zip(lag_matrices, paths[::-1], strict=False)))
    return np.array(paths)


def restricted(signs, lag_matrices, impact, shocks):
    """What each row of a table restricts, in one model."""
    paths = responses(lag_matrices, impact, 3)
    total = np.linalg.solve(np.eye(len(impact)) - sum(lag_matrices), impact)
    values = []
    for row in signs.itertuples():
        over = paths.cumsum(axis=0) if row.cumulative else paths
        at = total if row.horizon == np.inf else over[int(row.horizon)]
        values.append(at[VAR.names.index(row.response), shocks.index(row.shock)])
    return np.array(values)


def test_every_draw_and_the_nearest_model_meet_every_sign_and_zero():
    model = cv.sign_svar(VAR, MIXED, draws=300, **ONE)
    drawn = draws_of(model)(0, 300)
    own = (model.lag_matrices, model.impact.to_numpy(), VAR.sigma)
    for lags, impact, sigma in [
        own,
        *zip(drawn.lag_matrices, drawn.impact, drawn.sigma, strict=True),
    ]:
        values = restricted(MIXED, lags, impact, model.shock_names)
        assert (np.sign(values.round(10)) == MIXED["sign"]).all()
        assert_close(impact @ impact.T, sigma)


@pytest.mark.filterwarnings("ignore:The data speak against")
def test_every_draw_meets_the_narrative_with_its_own_residuals():
    signs = {"a": {"output": 1}, "b": {"rate": 1, "output": 0}, "c": {"prices": 1}}
    story = [
        {"shock": "b", "date": "2000Q1", "sign": -1},
        {"shock": "a", "date": "2005Q1", "until": "2005Q3", "drives": "prices"},
        {"shock": "c", "date": "2010Q2", "drives": "rate", "overwhelming": True},
    ]
    drawn = draws_of(cv.sign_svar(VAR, signs, narrative=story, draws=200, **ONE))(0, 200)
    for lags, terms, impact in zip(drawn.lag_matrices, drawn.terms, drawn.impact, strict=True):
        resid = DATA - terms[0] - sum(DATA.shift(j + 1).to_numpy() @ lags[j].T for j in (0, 1))
        shocks = resid @ np.linalg.inv(impact).T
        assert shocks.loc["2000Q1", 1] < 0
        window = shocks.loc["2005Q1":"2005Q3"].to_numpy()
        assert np.abs((responses(lags, impact, 2)[:, 1] * window[::-1]).sum(axis=0)).argmax() == 0
        parts = np.abs(impact[2] * shocks.loc["2010Q2"].to_numpy())
        assert parts[2] > parts[:2].sum()


def test_with_two_variables_the_angle_is_uniform_on_its_arc():
    fit = cv.var(DATA[["output", "prices"]], 1)._fit
    restrictions = checked_restrictions(fit, {"supply": {"output": 1, "prices": -1}}, 0, None)
    passed = Rotations(restrictions, parameters_of(fit), 20_000, np.random.default_rng(0))
    angle = np.arctan2(passed.columns[:, 1, 0], passed.columns[:, 0, 0])
    correlation = fit.sigma[0, 1] / np.sqrt(fit.sigma[0, 0] * fit.sigma[1, 1])
    arc = np.arccos(correlation)
    assert len(angle) / 20_000 == pytest.approx(arc / np.pi, abs=0.012)
    assert stats.kstest(angle, stats.uniform(-np.pi / 2, arc).cdf).pvalue > 0.01


def test_each_reduced_form_counts_by_the_room_that_it_leaves():
    data = simulated(np.zeros((1, 2, 2)), np.array([[1.0, 0.0], [1.0, 0.5]]), rows=8)
    reduced = cv.var(data, 0)
    model = cv.sign_svar(reduced, {"supply": {"y1": 1, "y2": -1}}, draws=6000, **ONE)
    resid = reduced.resid.to_numpy()
    posterior = stats.invwishart(8, resid.T @ resid).rvs(50_000, random_state=0)

    def arcs(sigma):
        return np.arccos(sigma[:, 0, 1] / np.sqrt(sigma[:, 0, 0] * sigma[:, 1, 1]))

    room = arcs(posterior)
    by_room, retrying = np.average(room, weights=room), room.mean()
    assert model.acceptance == pytest.approx(retrying / np.pi, rel=0.04)
    assert abs(arcs(draws_of(model).sigma).mean() - by_room) < (by_room - retrying) / 4


@pytest.mark.parametrize("zeros", [["output"], ["output", "prices"]])
def test_the_weight_of_zeros_on_impact_is_a_power_of_the_impact(zeros):
    model = cv.sign_svar(VAR, {"s": {"rate": 1, **dict.fromkeys(zeros, 0)}}, draws=200, **ONE)
    found = cv.irf(model, 0, draws=200, keep_draws=True, **ONE)
    expected = np.linalg.norm(found.draws[:, 0, :, 0], axis=1) ** len(zeros)
    assert_close(found.weights, expected / expected.sum())
    assert model.effective_draws == pytest.approx(expected.sum() ** 2 / (expected @ expected))
    rate = found.draws[:, 0, 2, 0]
    below = [expected[rate <= found.point[0, 2, 0]], expected[rate < found.point[0, 2, 0]]]
    assert below[1].sum() < expected.sum() / 2 <= below[0].sum()


def jacobian(function, at):
    steps = 1e-6 * np.eye(len(at))
    return np.array([function(at + step) - function(at - step) for step in steps]).T / 2e-6


def numerical_log_weight(signs, shocks, lag_matrices, impact):
    """Arias, Rubio-Ramírez and Waggoner's, by differences; shocks come in the order of drawing."""
    zeros, k = signs[signs["sign"] == 0], len(impact)
    fixed = np.random.default_rng(0).standard_normal((k, k))

    def reduced(x):
        matrices = x.reshape(-1, k, k)
        return np.linalg.solve(matrices[0], matrices[1:]), np.linalg.inv(matrices[0])

    def coordinates(x):
        lags, impact = reduced(x)
        factor = np.linalg.cholesky(impact @ impact.T)
        rotation, spheres = np.linalg.solve(factor, impact), []
        rows = [restricted(zeros, lags, np.tile(c[:, None], k), shocks) for c in factor.T]
        for j, name in enumerate(shocks):
            known = np.vstack([rotation.T[:j], np.transpose(rows)[zeros["shock"] == name]])
            basis, triangle = np.linalg.qr(np.vstack([known, fixed[len(known) :]]).T)
            spheres.append((basis * np.sign(np.diag(triangle)))[:, len(known) :].T @ rotation[:, j])
        return np.concatenate([lags.ravel(), (impact @ impact.T).ravel(), *spheres])

    at = np.linalg.solve(impact, np.array([np.eye(k), *lag_matrices])).ravel()
    along = linalg.null_space(jacobian(lambda x: restricted(zeros, *reduced(x), shocks), at))
    moved = jacobian(coordinates, at) @ along
    power = 2 * k + k * len(lag_matrices) + 1
    return power * np.linalg.slogdet(impact)[1] - np.linalg.slogdet(moved.T @ moved)[1] / 2


@pytest.mark.parametrize(
    "zeros",
    [
        [
            ("a", "output", np.inf, 0, False),
            ("a", "prices", 2, 0, False),
            ("b", "rate", 0, 0, False),
        ],
        [("a", "output", 3, 0, True), ("b", "prices", 1, 0, False)],
    ],
)
def test_the_weights_of_any_zeros_are_those_of_the_numerical_volume_element(zeros):
    signs = table(*zeros, *((name, "rate", 1, 1, False) for name in "abc"))
    drawn = draws_of(cv.sign_svar(cv.var(DATA - 1, 2, trend="none"), signs, draws=400, **ONE))
    some = drawn(0, 3)
    expected = [
        numerical_log_weight(signs, list("abc"), lags, impact)
        for lags, impact in zip(some.lag_matrices, some.impact, strict=True)
    ]
    assert np.ptp(expected) > 0.05
    assert_close(np.diff(np.log(some.weight)), np.diff(expected), 1e-4)


def test_the_chance_of_a_narrative_is_that_of_a_ratio_of_normals():
    common = {"shock": 0, "date": "", "until": "", "overwhelming": False}
    drives, sign = Episode(**common, sign=0, drives=0), Episode(**common, sign=1, drives=None)
    angles = np.array([0.3, 0.8, 1.3, np.pi / 2])
    rotations = np.array([[[np.cos(a), np.sin(a)], [-np.sin(a), np.cos(a)]] for a in angles])
    episodes = [(drives, range(1)), (sign, range(1)), (drives, range(5, 6))]
    paths, random = np.broadcast_to(np.eye(2), (4, 1, 2, 2)), np.random.default_rng(0)
    logs = [
        narrative.log_chance(random, episodes, paths, rotations, np.ones((9, 1))) for _ in range(20)
    ]
    assert_close(np.mean(logs, axis=0)[:3], 2 * np.log(1 - 2 * angles[:3] / np.pi), 0.03)
    assert np.isfinite(logs).all()


def test_a_narrative_weights_each_draw_by_one_over_its_chance():
    story = {"shock": "s", "date": "2000Q1", "drives": "output"}
    reduced = cv.var(DATA[["output", "prices"]], 1)
    drawn = draws_of(cv.sign_svar(reduced, {"s": {"prices": 1}}, narrative=story, **ONE))
    chance = np.arcsin(np.abs(drawn.impact[:, 0, 0]) / np.sqrt(drawn.sigma[:, 0, 0])) * 2 / np.pi
    assert np.log(drawn.weight * chance).std() < 0.1 < np.log(chance).std() / 2


def test_neither_the_workers_nor_the_order_of_the_shocks_matter():
    story = {"shock": "supply", "date": "2000Q1", "drives": "output"}
    mixed = MIXED.drop(index=4)

    def drawn(signs, workers):
        model = cv.sign_svar(VAR, signs, narrative=story, draws=400, seed=1, workers=workers)
        found = cv.irf(model, 2, draws=400, keep_draws=True, seed=1, workers=workers)
        return model, found

    (model, found), (again, threaded) = drawn(mixed, 1), drawn(mixed, 3)
    assert (model, found) == (again, threaded)
    assert np.array_equal(drawn(mixed[::-1], 1)[1].draws[..., ::-1].round(9), found.draws.round(9))


def test_memory_does_not_grow_with_the_rejected_draws():
    fit = VAR._fit
    job = RotationJob(
        sampler=EstimateSampler(fit=fit),
        restrictions=checked_restrictions(
            fit, {"s": {"output": 1, "prices": -1, "rate": 1}}, 20, None
        ),
        design=fit.design,
        tries=64,
        seed=1,
        use="test",
    )
    settings = settings_for(VAR.nobs, 10, **ONE)
    assert job.run(settings, 1.0, 256)[1] == 0
    few, many = (megabytes(lambda n=n: job.run(settings, 1.0, n)) for n in (512, 5120))
    assert many < 1.1 * few
