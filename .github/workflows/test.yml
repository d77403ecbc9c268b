# NOT YET RUN. This passes actionlint, but no runner has tried it, and causalvar is tested on Linux only.
name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  everything:
    name: Python, R and the manual on ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: make test

  core:
    name: Python ${{ matrix.python }} on ${{ matrix.os }}, ${{ matrix.resolution }} dependencies
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: windows-latest, python: "3.12", resolution: highest }
          - { os: ubuntu-latest, python: "3.13", resolution: highest }
          - { os: ubuntu-latest, python: "3.11", resolution: lowest-direct }
    env:
      PYTHONUTF8: "1"
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Install the newest tools around the chosen dependencies
        run: |
          python -m pip install uv
          uv pip compile pyproject.toml --resolution ${{ matrix.resolution }} -o chosen.txt
          uv pip install --system --constraint chosen.txt --editable ".[dev]"
          playwright install --with-deps chromium
      # R is absent here. With CI unset, the tests that need it are skipped and do not fail.
      - run: CI='' pytest -n auto --dist worksteal -m "not r" --ignore rbridge
