"""Draw the README's figure. Run as ``python -m scripts.readme_figure``."""

from pathlib import Path

import causalvar as cv

if __name__ == "__main__":
    model = cv.var(cv.datasets.us_macro()[["prices", "unemployment", "rate"]], lags=4)
    orders = cv.any_order(model, before=cv.weigh(model).sure)
    figure = cv.irf(orders, seed=0).plot(shock="rate")
    figure.savefig(Path(__file__).resolve().parent.parent / "docs" / "responses.png", dpi=110)
