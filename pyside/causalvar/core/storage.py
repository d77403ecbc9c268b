"""Saving and loading results as JSON."""

import json
import os
import re

import numpy as np

from causalvar.core import limits
from causalvar.core.errors import DataError, ModelError
from causalvar.core.files import path_of, write_atomically
from causalvar.core.result import Result
from causalvar.core.wire import from_wire, to_wire


def save(result: Result, path: str | os.PathLike[str]) -> None:
    """Write a result to a JSON file that every later release can load.

    Parameters
    ----------
    result : Result
        What any verb returned.
    path : str or path
        The file to write. An earlier file of that name stays whole until the new one is.

    See Also
    --------
    load

    Examples
    --------
    >>> import tempfile
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     cv.save(model, f"{folder}/model.json")
    ...     cv.load(f"{folder}/model.json") == model
    True
    """
    if not isinstance(result, Result):
        raise ModelError(
            f"save takes the result first and the path second, but got a {type(result).__name__} "
            "first. A table of data is saved by its own to_csv."
        )
    write_atomically(path, loadable_json(result))


def load(path: str | os.PathLike[str]) -> Result:
    """Read a result that `save` wrote, or a study's ``study.json``.

    Only known result types are built, and nothing in the file is run.

    Parameters
    ----------
    path : str or path
        The JSON file.

    Returns
    -------
    Result
        Exactly the result that was saved.

    See Also
    --------
    save

    Examples
    --------
    >>> import tempfile
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     cv.save(model, f"{folder}/model.json")
    ...     cv.load(f"{folder}/model.json").names
    ['unemployment', 'rate']
    """
    file = path_of(path)
    try:
        limits.within_limit(
            file.stat().st_size, limits.FILE_BYTES, "bytes in the file", error=DataError
        )
        return from_json(file.read_bytes())
    except OSError as fault:
        raise DataError(f"cannot read '{file}': {fault.strerror}.") from None
    except DataError as fault:
        raise DataError(f"'{file}': {fault}") from None


def to_json(result: Result) -> str:
    """A result in the wire format, as strict JSON."""
    return json.dumps(to_wire(result, share=True), allow_nan=False, separators=(",", ":"))


def loadable_json(result: Result) -> str:
    """The JSON of a result, unless it is too large for `load` to open again."""
    way_out = "It could not be loaded again. Leave out keep_draws, or save the draws by numpy."
    # No number takes fewer than four letters, so a hopeless result is refused before the work.
    cells = sum(each.size for each in vars(result).values() if isinstance(each, np.ndarray))
    limits.within_limit(4 * cells, limits.FILE_BYTES, "the least bytes to save", way_out, DataError)
    text = to_json(result)
    limits.within_limit(len(text), limits.FILE_BYTES, "bytes to save", way_out, DataError)
    return text


def from_json(text: str | bytes) -> Result:
    """The result in a JSON text, checked to be whole."""
    raw = text.encode() if isinstance(text, str) else text
    limits.within_limit(_depth(raw), limits.JSON_DEPTH, "levels of nesting", error=DataError)
    try:
        message = json.loads(raw)
    except (ValueError, RecursionError) as fault:
        raise DataError(f"this is not JSON that causalvar saved ({fault}).") from None
    result = from_wire(message)
    if not isinstance(result, Result):
        raise DataError("the saved value is not a result.")
    try:
        with np.errstate(all="ignore"):
            result.to_dict()
            for each in (result, *vars(result).values()):
                if isinstance(each, Result):
                    each._try_reading()
    except Exception as fault:
        raise DataError(f"the saved result is damaged: its fields do not fit ({fault}).") from None
    return result


def _depth(raw: bytes) -> int:
    """The deepest nesting of brackets outside strings, found without recursion."""
    marks = re.sub(rb"(?s)\\.", b"", raw).translate(None, bytes(set(range(256)) - set(b'"[]{}')))
    codes = np.frombuffer(marks, np.uint8)
    outside = ~np.logical_xor.accumulate(codes == ord('"'))
    steps = np.isin(codes, list(b"[{")).astype(np.int8) - np.isin(codes, list(b"]}"))
    return int(np.cumsum(steps * outside, dtype=np.int32).max(initial=0))
