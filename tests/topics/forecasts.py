import causalvar as cv

VERBS = {
    "forecast, paths": lambda m, n: cv.forecast(m, 2, keep_draws=True, draws=8, seed=0, workers=1)
}
