#!/bin/sh
# Install the wheel with plain pip in a fresh environment, and run a quick part of the tests there.
# A deprecation that our code meets is an error, as pyproject.toml says.
set -eu
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
"$1" -m venv "$folder"
"$folder/bin/python" -m pip install --quiet --no-compile ".[parquet]" pytest hypothesis polars
"$folder/bin/python" -m pip list | grep -E '^(numba|numpy|pandas|scipy) '
tests="$folder/bin/python -m pytest --quiet -p no:cacheprovider"
NUMBA_DISABLE_JIT=1 $tests tests/data tests/io/dates/test_read_dates.py tests/io/dates/test_stamps.py
$tests tests/kernels/test_compile.py -k numba
