from comparisons.studies import band_coverage


def test_bands_of_a_stable_var_cover_near_their_level():
    table = band_coverage.stable(samples=150, draws=199)
    # Cells move together, so a mean has a standard error near 0.01. Hall's bands and the
    # uncorrected ones are known to cover a little less.
    rough = table.index.str.contains("Hall|bias_correct")
    assert table["coverage"][~rough].between(0.86, 0.94).all()
    assert table["coverage"][rough].between(0.83, 0.92).all()


def test_the_correction_rescues_bands_near_a_unit_root():
    corrected, plain = band_coverage.monetary(samples=60, draws=199)["coverage"]
    assert corrected > 0.87
    assert plain < 0.82
