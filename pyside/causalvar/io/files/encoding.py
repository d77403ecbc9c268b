"""From bytes to text."""

import codecs
import re

from causalvar.core.errors import DataError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_COMMON = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "mac_roman"]
_COMMON += ["cp850", "cp932", "gb18030", "big5", "cp949", "euc_jp", "koi8_r"]
# Accents come singly or in pairs, among the signs that western tables use.
_WESTERN = re.compile(
    r"[\xc0-\xff]{1,2}(?![\x80-\x9f\xc0-\xff])"
    r"|[\x80\x85\x91-\x94\x96\x97\xa0\xa3\xa5\xa7\xa9\xb0\xb2\xb5\xba](?![\xc0-\xff]{2})"
)


def decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    """The file's text, with Unix line ends and no byte-order mark."""
    name = encoding or _by_structure(content)
    try:
        text = content.decode(name)
    except (LookupError, ValueError) as fault:
        if encoding is not None:
            reason = "is unknown" if isinstance(fault, LookupError) else "does not fit this file"
            raise DataError(f"encoding={encoding!r} {reason}.") from None
        name = _guess(content)
        text = content.decode(name, errors="replace")
        notes.append(
            f"The file is not in UTF-8, and was read as {name}. If the names look wrong, give "
            "another, such as encoding='cp1250'."
        )
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise DataError("this is neither text nor a format that is known. Save the table as CSV.")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _by_structure(content: bytes) -> str:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    head = content[:4000]
    for name, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return name
    return "utf-8"


def _guess(content: bytes) -> str:
    # Rows of digits say nothing of the encoding, and would drown the few words that do.
    words = b" ".join(re.findall(rb"[^\n\r,;\t]{0,60}?[\x80-\xff][^\n\r,;\t]*", content[:100_000]))
    if _WESTERN.sub("", words.decode("latin-1")).isascii():
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(words[:10_000], cp_isolation=_COMMON).best()
    return "cp1252" if best is None else best.encoding
