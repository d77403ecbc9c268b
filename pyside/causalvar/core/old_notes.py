"""The codes of what releases 1 and 2 wrote, which had none. This table never changes."""

import re
from typing import Any

_NOTES = {
    "after_search": "^Standard errors and p-values are computed after a search",
    "assumed_order": "^The shocks rest on a Cholesky order that was assumed",
    "explosive_by_dates": "^A few dates carry the estimate.*also what makes the model explosive",
    "carried_by_dates": "^A few dates carry the estimate",
    "one_allowed_order": "^impact and shocks are those of one allowed order",
    "sampled_orders": "^There are too many orders to visit",
}
_BANDS = {
    "anderson-rubin": "Anderson-Rubin",
    "posterior": "posterior",
    "residual": "residual bootstrap",
    "wild": "wild bootstrap",
    "block": "moving-block bootstrap",
}
_VERDICTS = {"unit_root": "^unit root", "stationary": "^stationary"}
_BY_FIELD = {"notes": _NOTES, "_lasting_notes": _NOTES, "method": _BANDS, "verdicts": _VERDICTS}


def old_codes(fields: dict[str, Any]) -> dict[str, str]:
    """The code of each text in a record's fields that an early release wrote."""
    codes: dict[str, str] = {}
    for field, patterns in _BY_FIELD.items():
        value = fields.get(field, ())
        texts = [value] if isinstance(value, str) else value
        for text in texts.values() if isinstance(texts, dict) else texts:
            for code, pattern in patterns.items():
                if re.search(pattern, text, re.DOTALL):
                    codes.setdefault(text, code)
    return codes
