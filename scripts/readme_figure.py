"""Draw the README's figure. Run as ``python -m scripts.readme_figure``."""

from pathlib import Path

import causalvar as cv

if __name__ == "__main__":
    data = cv.datasets.us_macro()[["gdp", "prices", "unemployment", "rate", "money"]]
    found = cv.discover(
        cv.var(data, lags=4), tiers=[["gdp", "prices", "unemployment"], ["rate", "money"]]
    )
    responses = cv.irf(found, level=[0.95, 0.68], seed=0)
    figure = responses.plot(shock="rate", response=["gdp", "unemployment", "rate"])
    figure.savefig(Path(__file__).resolve().parent.parent / "docs" / "responses.png", dpi=110)
