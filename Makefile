PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
BIOME := node_modules/.bin/biome

.PHONY: demo test lint docs

demo: $(VENV)/.has-demos
	$(BIN)/python demos/backbone.py

test: $(VENV)/.has-test $(VENV)/.has-mpi
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint: $(VENV)/.has-lint $(VENV)/.has-test $(VENV)/.has-mpi $(BIOME)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIOME) ci --error-on-warnings

docs: $(VENV)/.has-docs
	$(BIN)/mkdocs build
	@echo "The manual is in site/index.html"

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "edgewise needs Python 3.11 or later; try make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@

$(BIOME): package.json
	@command -v npm >/dev/null || { echo "make lint needs Node.js and npm, to check the report's scripts" >&2; exit 1; }
	npm install --no-package-lock --no-audit --no-fund --loglevel=error
	touch $@
