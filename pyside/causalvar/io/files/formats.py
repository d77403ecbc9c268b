"""Opening a file, and telling its format from its content rather than its name."""

import bz2
import contextlib
import dataclasses
import difflib
import gzip
import io
import lzma
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

from causalvar.core import limits
from causalvar.core.errors import CausalVarError, DataError, listed
from causalvar.io.files import other_programs, workbooks
from causalvar.io.files.delimited import text_grid
from causalvar.io.files.encoding import decode
from causalvar.io.files.large_text import LARGE, plain_table, refuse_wide
from causalvar.io.files.layouts.find_tables import tables_in
from causalvar.io.files.options import (
    WORKBOOK_BYTES,
    NoTableError,
    Options,
    unpacked_limit,
    within_file_limit,
)
from causalvar.io.files.r_files import r_table
from causalvar.io.files.raw_table import RawTable
from causalvar.io.names import match_columns

_UNPACKED = "the bytes that the file unpacks to"
_R_DATA = rb"RD[XA][23]\r?\n|X\n\x00\x00\x00|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\r?\n"
# What statistical offices pack beside the data.
_NOT_DATA = re.compile(r"(?i)read.?me|meta.?data|licen[cs]e|citation|\.(?:pdf|html?|md|json|xml)$")
_UNSUPPORTED = {
    rb"%PDF": "a PDF",
    rb"MATLAB 5|MATLAB 7": "a MATLAB file",
    rb"New MicroTSP": "an EViews workfile",
    rb"\$FL[23]": "an SPSS file",
    rb"\x93NUMPY": "a numpy file",
    rb"ARROW1": "an Arrow file",
    rb"(?i)\s*<(!doctype html|html|table)": "a web page",
    rb"\s*<\?xml": "XML",
    rb'\s*(\[\s*)?\{\s*"': "JSON",
    rb"version https://git-lfs": "a Git LFS pointer, not the data",
}


def file_content(path: Path) -> bytes:
    """A file's bytes, if they are within the limit."""
    try:
        within_file_limit(path.stat().st_size, limits.FILE_BYTES, "the file's bytes")
        with path.open("rb") as stream:
            return _bounded(stream, limits.FILE_BYTES, "the file's bytes")
    except FileNotFoundError:
        raise DataError(f"no such file.{_way_to_file(path)}") from None
    except IsADirectoryError:
        raise DataError("it is a folder. Name a file in it.") from None
    except CausalVarError:
        raise
    except (OSError, ValueError) as fault:
        raise DataError(f"{getattr(fault, 'strerror', None) or fault}.") from None


def _way_to_file(path: Path) -> str:
    if re.match(r"(https?|ftp):", str(path)):
        return " Download it first."
    with contextlib.suppress(OSError):
        beside = [each.name for each in path.parent.iterdir()]
        if close := difflib.get_close_matches(path.name, beside, n=1, cutoff=0.8):
            return f" Did you mean '{path.with_name(close[0])}'?"
    return ""


def _bounded(stream: io.BufferedIOBase, limit: int, what: str) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(2**24):
        chunks.append(chunk)
        size += len(chunk)
        within_file_limit(size, limit, what)
    return b"".join(chunks)


@contextlib.contextmanager
def _reading(kind: str) -> Iterator[None]:
    """Other libraries' parsers raise nearly anything on a damaged file."""
    try:
        yield
    except CausalVarError:
        raise
    except ImportError as fault:
        package = (fault.name or "pyarrow").partition(".")[0]
        raise DataError(f"{kind} needs {package}. Install it: pip install {package}") from None
    except Exception as fault:
        reason = " ".join(str(fault).split())[:150] or type(fault).__name__
        raise DataError(
            f"it seems to be {kind}, but is damaged or locked ({reason}). Save it again."
        ) from fault


def tables_of(content: bytes, options: Options) -> list[RawTable]:
    """Every table in a file, or in the chosen sheet of a workbook."""
    content, options = _unpacked(content, options)
    if content.startswith(b"PK\x03\x04"):
        parts = zipfile.ZipFile(io.BytesIO(content)).namelist()
        is_xlsx = "content.xml" not in parts and "xl/workbook.bin" not in parts
        with _reading("an xlsx workbook" if is_xlsx else "an ods or xlsb workbook"):
            sheets = (workbooks.xlsx_sheets if is_xlsx else workbooks.other_sheets)(content)
        return _sheet_tables(sheets, options)
    if content.startswith((b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x04\x06\x00")):
        with _reading("an xls workbook"):
            sheets = workbooks.xls_sheets(content)
        return _sheet_tables(sheets, options)
    if re.match(_R_DATA, content):
        with _reading("an R data file"):
            return [r_table(content, options.sheet)]
    if options.sheet is not None:
        raise DataError(f"sheet={options.sheet!r} was given, but this is not a workbook.")
    for pattern, kind, reader in (
        (rb"PAR1[\x00-\x1f]", "a Parquet file", other_programs.parquet_table),
        (rb"<stata_dta>|[f-s][\x01\x02]\x01", "a Stata file", other_programs.stata_table),
        (rb"(?s).{0,300}<gretldata", "a gretl file", other_programs.gretl_table),
    ):
        if re.match(pattern, content):
            with _reading(kind):
                return [reader(content)]
    for pattern, kind in _UNSUPPORTED.items():
        if re.match(pattern, content[:200]):
            raise DataError(f"it is {kind}. Save the table as CSV or xlsx.")
    return _text_tables(content, options)


def _text_tables(content: bytes, options: Options) -> list[RawTable]:
    notes: list[str] = []
    text = decode(content, options.encoding, notes)
    if not text or text.isspace():
        raise NoTableError("the file is empty.")
    if options.narrow:
        refuse_wide(text, options)
    if other_programs.is_jmulti(text):
        tables = [other_programs.jmulti_table(text, options)]
    elif len(text) > LARGE and (table := plain_table(text, options)):
        tables = [table]
    else:
        tables = tables_in(text_grid(text, options.separator), options)
    for table in tables:
        table.notes[:0] = notes
    return tables


def _unpacked(content: bytes, options: Options) -> tuple[bytes, Options]:
    """The content of a compressed file, and the options that are left for it.

    A workbook stays packed, once its size is checked.
    """
    limit = unpacked_limit(len(content), limits.FILE_BYTES)
    with _reading("a compressed file"):
        for pattern, packer in ((rb"\x1f\x8b", gzip), (rb"BZh\d1AY", bz2), (rb"\xfd7zXZ", lzma)):
            if re.match(pattern, content):
                with packer.open(io.BytesIO(content)) as stream:
                    content = _bounded(stream, limit, _UNPACKED)
    for _ in range(2):  # an archive may hold a workbook, which is an archive too
        if not content.startswith(b"PK\x03\x04"):
            return content, options
        with (
            _reading("a workbook or a zip archive"),
            zipfile.ZipFile(io.BytesIO(content)) as packed,
        ):
            names = packed.namelist()
            is_workbook = "[Content_Types].xml" in names or "content.xml" in names
            size = sum(member.file_size for member in packed.infolist())
            within_file_limit(size, min(limit, WORKBOOK_BYTES) if is_workbook else limit, _UNPACKED)
            if is_workbook:
                return content, options
            files = [name for name in names if not re.search(r"/$|^__MACOSX|\.DS_Store$", name)]
            if len(files) > 1 and options.sheet in files:
                files, options = [options.sheet], dataclasses.replace(options, sheet=None)
            files = [name for name in files if not _NOT_DATA.search(name)] or files
            if len(files) != 1:
                way_out = f" Pick one, as in sheet={files[0]!r}." if files else ""
                raise DataError(f"it is an archive of {listed(files[:10]) or 'nothing'}.{way_out}")
            content = packed.read(files[0])
    raise DataError("it is an archive inside an archive. Unpack it.")


def _sheet_tables(sheets: workbooks.Sheets, options: Options) -> list[RawTable]:
    names, wanted = [name for name, _, _ in sheets], options.sheet
    if wanted is None:
        chosen = [sheet for sheet in sheets if sheet[1]]
    elif wanted not in names and wanted in map(str, range(1, len(names) + 1)):
        chosen = [sheets[int(wanted) - 1]]
    else:
        chosen = [sheets[names.index(match_columns(wanted, names, "sheet")[0])]]
    found: dict[str, list[RawTable] | DataError] = {}
    for name, _, cells in chosen:
        try:
            with _reading("a workbook"):
                grid = cells()
            found[name] = tables_in(grid, options)
        except NoTableError:
            continue
        except DataError as fault:
            found[name] = fault
    # A cover sheet may hold a number or two.
    real = [
        name for name, each in found.items() if not isinstance(each, list) or len(each[0].lines) > 2
    ] or list(found)
    if not real:
        raise NoTableError(
            f"there is no table of numbers in {listed(name for name, _, _ in chosen)}. If the "
            "cells are formulas, open the workbook and save it, so that their values are stored."
        )
    if len(real) > 1:
        raise DataError(
            f"the sheets {listed(real)} each hold a table. Pick one, as in sheet={real[0]!r}."
        )
    if isinstance(tables := found[real[0]], DataError):
        raise tables
    return tables
