# Each target builds its own environment in .venv, from the pinned versions. Only Python 3.11 or later is needed.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL ?= $(BIN)/python -m pip --disable-pip-version-check install --no-compile
COMPILE := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --custom-compile-command "make pins"

# Packages are installed uncompiled, which is quick only if Python may keep what it compiles on first use.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help run test lint format docs wheel check-wheel pins

help:
	@echo 'make run          start the dashboard, with any ARGS="prices.csv --port 8600"'
	@echo 'make test         run the tests, with any ARGS for pytest'
	@echo 'make lint         check style, types and the direction of imports'
	@echo 'make format       format the code'
	@echo 'make docs         build the manual and the reference, in site/'
	@echo 'make wheel        build the wheel, in dist/'
	@echo 'make check-wheel  install the wheel outside the checkout, and use it in Chromium'
	@echo 'make pins         pin versions again after a change to pyproject.toml; ARGS=--upgrade moves them all'

run: $(VENV)/.runtime
	$(BIN)/eigenbreak app $(ARGS)

test: $(VENV)/.dev
	PYTHONWARNDEFAULTENCODING=1 $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check . .ci/*.py
	$(BIN)/ruff format --check . .ci/*.py
	$(BIN)/mypy
	$(BIN)/lint-imports

format: $(VENV)/.dev
	$(BIN)/ruff format . .ci/*.py

docs: $(VENV)/.dev
	$(BIN)/mkdocs build --strict

wheel: $(VENV)/.dev
	$(BIN)/uv build --quiet --wheel --clear --python $(BIN)/python

check-wheel: wheel
	$(BIN)/python .ci/check_install.py dist/*.whl

pins: $(VENV)/.dev
	$(COMPILE) pyproject.toml --output-file requirements.txt $(ARGS)
	$(COMPILE) pyproject.toml --extra dev --constraint requirements.txt --output-file requirements-dev.txt $(ARGS)

# pip is the last thing that venv makes, so an environment that was cut short is made again.
$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.runtime: requirements.txt pyproject.toml app/__init__.py | $(BIN)/pip
	$(INSTALL) --requirement requirements.txt
	$(INSTALL) --no-deps --editable .
	@touch $@

$(VENV)/.dev: requirements-dev.txt $(VENV)/.runtime
	$(INSTALL) --requirement requirements-dev.txt
	@touch $@
