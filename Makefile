# Each target makes the environment in .venv first, if it is missing or out of date.
ifeq ($(OS),Windows_NT)
PYTHON ?= python
VENV_PYTHON := .venv/Scripts/python
else
PYTHON ?= python3
VENV_PYTHON := .venv/bin/python
endif

.PHONY: run test schema

run: .venv/run-ready
	$(VENV_PYTHON) main.py $(ARGS)

test: .venv/test-ready
	$(VENV_PYTHON) -m ruff check .
	$(VENV_PYTHON) -m ruff format --check .
	$(VENV_PYTHON) -m mypy
	$(VENV_PYTHON) -m pytest -n 2 $(ARGS)

schema: .venv/run-ready
	$(VENV_PYTHON) main.py schema --out assets/schema/world.schema.json
	$(VENV_PYTHON) main.py schema --robot --out assets/schema/robot.schema.json

.venv/pyvenv.cfg:
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Trundle needs Python 3.11 or later. Name one, as in: make run PYTHON=python3.12')"
	$(PYTHON) -m venv .venv

.venv/run-ready: pyproject.toml | .venv/pyvenv.cfg
	$(VENV_PYTHON) -m pip install --quiet --disable-pip-version-check -e .
	@echo ready > $@

.venv/test-ready: pyproject.toml | .venv/pyvenv.cfg
	$(VENV_PYTHON) -m pip install --quiet --disable-pip-version-check -e ".[dev]"
	@echo ready > $@
