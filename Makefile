# Every target builds the environment if it is missing, and reuses it otherwise.

export PATH := $(CURDIR)/.venv/bin:$(CURDIR)/.env/bin:$(PATH)
export RETICULATE_PYTHON := $(CURDIR)/.venv/bin/python
# Another R's home or libraries would be mixed with this one's.
unexport R_HOME R_LIBS R_LIBS_USER

PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
# By their paths, since Apple's make does not look for a bare command on the exported PATH.
TOOLS := $(CURDIR)/.env/bin

.PHONY: demo test test-pip lint docs generated environment

demo: environment
	@$(BIN)/causalvar analyze --crosscheck --out causalvar-report

test: lint .venv/.browser
	$(BIN)/pytest -n auto --dist worksteal
	$(MAKE) test-pip

# What pip gives a user today: the wheel and the newest dependencies, in a fresh environment.
test-pip: .env/.created
	sh scripts/test_with_pip.sh $(TOOLS)/python

lint: .venv/.tools .venv/.r-package
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/lint-imports
	$(BIN)/mypy
	$(TOOLS)/Rscript scripts/lint.R
	$(TOOLS)/actionlint .github/workflows/*.yml

# The tests make the same build.
docs: .venv/.tools
	rm -rf docs/functions
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning docs build/manual
	@echo "Open build/manual/index.html"

# The R wrappers and their help pages, from the Python source.
generated: .venv/.tools
	$(BIN)/python -m scripts.generate_r

environment: .venv/.r-package

.venv/.r-package: .venv/.installed $(wildcard rbridge/causalvar/* rbridge/causalvar/*/*.*)
	$(BIN)/causalvar install-r
	touch $@

.env/.created: environment.yml
	$(PYTHON) scripts/create_environment.py
	touch $@

# A venv over the conda Python, which reticulate can start without a conda tool.
.venv/.installed: .env/.created pyproject.toml
	.env/bin/python -m venv --system-site-packages .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.tools: .venv/.installed
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

.venv/.browser: .venv/.tools
	sh scripts/install_browser.sh
	touch $@
