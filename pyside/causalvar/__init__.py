"""Structural VARs whose causal order comes from the data, with bands that include the search.

Only the names in ``causalvar.__all__`` are public. They are listed in ``__init__.pyi`` and
loaded on first use.
"""

import lazy_loader

__version__ = "0.3.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
