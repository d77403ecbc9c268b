"""The table of all verdicts: how often each is given where it is false, and where it is true.

python -m comparisons.studies.verdicts [--samples N] [TOPIC ...]
"""

import argparse
import importlib
import pkgutil
import warnings
from collections.abc import Sequence

import pandas as pd

import causalvar as cv
from comparisons.output import show
from comparisons.studies import verdicts

TOPICS = [each.name for each in pkgutil.iter_modules(verdicts.__path__) if each.name != "__main__"]


def table(topics: Sequence[str], samples: int) -> pd.DataFrame:
    """The rows of these modules."""
    modules = [importlib.import_module(f"{verdicts.__name__}.{topic}") for topic in topics]
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        rows = [row for module in modules for row in module.rows(samples)]
    columns = ["judgement", "where it is false", "given", "where it is true", "given", "samples"]
    return pd.DataFrame(rows, columns=columns)


def main(arguments: Sequence[str] | None = None) -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=", ".join(TOPICS))
    parser.add_argument("--samples", type=int, default=100)
    given = parser.parse_args(arguments)
    show("Verdicts", table(given.topics or TOPICS, given.samples), 2)


if __name__ == "__main__":
    main()
