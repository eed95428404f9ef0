PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: quickstart install test lint bench

quickstart: install
	$(BIN)/wavebound run quickstart

install: $(VENV)/installed

test: $(VENV)/installed-dev
	$(BIN)/python -m compileall -q inputs channel solvers runner
	$(BIN)/pytest --numprocesses 3 --dist loadfile

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/pyright --pythonpath $(BIN)/python

# All benchmarks, or those whose names contain ONLY. Run them on an idle machine.
bench: $(VENV)/installed-dev
	$(BIN)/python -m wavebound.jobs.benchmarks $(ONLY)

$(VENV)/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; (3, 11) <= sys.version_info < (3, 15) or sys.exit("wavebound needs Python 3.11 to 3.14, since Ray and OR-Tools have no wheels for later ones: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/installed-dev: $(VENV)/installed
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
