"""Geweke's total dependence by frequency."""

import numpy as np
import pytest

import causalvar as cv
from support import simulated


def spectral_density(model, frequencies):
    turns = np.exp(-1j * np.outer(frequencies, np.arange(1, model.lags + 1)))
    transfer = np.linalg.inv(np.eye(len(model.names)) - np.tensordot(turns, model.lag_matrices, 1))
    return transfer @ np.asarray(model.sigma) @ transfer.conj().mT


def mean_of(column):
    return np.trapezoid(column, column.index) / np.pi


def test_for_two_series_it_follows_from_their_coherence():
    model = cv.var(simulated()[["output", "rate"]] * [1e4, 1e-3], 4)
    found = cv.geweke(model, "rate")
    s = spectral_density(model, found.spectrum.index)
    coherence = np.abs(s[:, 0, 1]) ** 2 / (s[:, 0, 0] * s[:, 1, 1]).real
    np.testing.assert_allclose(found.spectrum["total"], -np.log1p(-coherence), atol=1e-10)
    for name in ("total", "instantaneous"):
        assert mean_of(found.spectrum[name]) == pytest.approx(found.measures.at[name, "integrated"])


def test_for_two_groups_it_is_a_ratio_of_spectral_determinants():
    model = cv.var(simulated(), 2)
    spectrum = cv.geweke(model, "prices").spectrum
    s = spectral_density(model, spectrum.index)
    ratio = s[:, 1, 1] * np.linalg.det(s[:, ::2, ::2]) / np.linalg.det(s)
    np.testing.assert_allclose(spectrum["total"], np.log(ratio.real), atol=1e-10)


def test_given_another_variable_it_still_averages_to_its_measure():
    found = cv.geweke(cv.var(simulated(), 2), "rate", "output", draws=20, seed=1, workers=1)
    assert list(found.spectrum.columns[-2:]) == ["total", "instantaneous"]
    assert mean_of(found.spectrum["total"]) == pytest.approx(found.measures["integrated"].iloc[-1])
    assert len(found.plot(total=True).axes) == 4


def test_signs_leave_the_bands_as_they_were():
    model, few = cv.var(simulated(), 1), {"draws": 40, "seed": 1, "workers": 1}
    signed = cv.sign_svar(model, {"policy": {"rate": 1, "prices": -1}}, **few)
    assert cv.geweke(signed, "rate", **few).spectrum.equals(
        cv.geweke(model, "rate", **few).spectrum
    )
