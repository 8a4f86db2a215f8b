PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PEERS ?= .venv-peers
# An editable install leaves this out, and where Python may not write bytecode every start pays.
COMPILE := $(BIN)/python -m compileall -q tui_sesame

.PHONY: demo test lint check bench docs

demo: $(VENV)/.installed
	$(BIN)/tui-sesame demo

test: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

check: lint test

docs: $(VENV)/.installed-dev
	$(BIN)/python -m docs.reference
	$(BIN)/python -m docs.screenshots

# `make bench ONLY="hv batch"` runs some. PEERS may name an environment that already has them.
bench: $(VENV)/.installed-dev | $(PEERS)/bin/hvsrpy
	$(BIN)/python -m benchmarks --peers $(PEERS) $(ONLY)

$(PEERS)/bin/hvsrpy:
	$(PYTHON) -m venv $(PEERS)
	$(PEERS)/bin/python -m pip install --quiet --requirement benchmarks/peers/requirements.txt

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	$(COMPILE)
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	$(COMPILE)
	touch $@ $(VENV)/.installed
