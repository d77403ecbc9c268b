"""Each file here adds a topic's verbs and models to the tests that sweep over all of them.

It may define ``CALLS`` (as in ``every_verb``); ``MODELS``, ``IDENTIFIED`` and
``VERBS`` (as in ``every_model``); and ``STORED``, the names of the calls and models of which
``scripts.store_results`` keeps a file.
"""

import importlib
import pkgutil

import causalvar as cv


class Code(str):
    """An argument that is code in both languages."""


DATA, MODEL, FOUND, SEM = map(Code, ("data", "model", "found", "sem"))
FIXED_PRIOR = {"tightness": 0.5, "sum_of_coefficients": False, "single_unit_root": False}


def one_of(model):
    """A model itself, or the first of its cases."""
    return model.values()[0] if isinstance(model, cv.Cases) else model


def _topics():
    return [
        importlib.import_module(f"topics.{each.name}") for each in pkgutil.iter_modules(__path__)
    ]


def gathered(name, into):
    """A dict or a set, with what each topic defines under this name."""
    for topic in _topics():
        into.update(getattr(topic, name, ()))
    return into
