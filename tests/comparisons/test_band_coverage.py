from comparisons.studies import band_coverage


def test_bands_of_a_stable_var_cover_near_their_level():
    table = band_coverage.stable(samples=80, draws=199)
    assert table["coverage"].between(0.8, 0.97).all()


def test_the_correction_rescues_bands_near_a_unit_root():
    corrected, plain = band_coverage.monetary(samples=60, draws=199)["coverage"]
    assert corrected > 0.87
    assert plain < 0.82
