"""The bridge between causalvar and R.

Importing it does not start R; the first call does.
"""

from causalvar_r.embedding import expose, from_r, to_r
from causalvar_r.verify import crosscheck

__all__ = ["crosscheck", "expose", "from_r", "to_r"]
