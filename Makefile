# Needs only Python 3.11 or later. Everything is installed into .venv.

PYTHON ?= $(shell for python in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$python && break; done)
PORT ?= 8000
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile --constraint requirements.txt
PYTEST = $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder
# The install compiles nothing, so with this set every process would compile Django afresh.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-all test-postgresql coverage lint compatibility openapi install

demo: .venv/product
	$(BIN)/reband demo --port $(PORT)

test: .venv/tools
	$(PYTEST) -m 'not slow' $(ARGS)

test-all: .venv/tools
	$(PYTEST) $(ARGS)

test-postgresql: .venv/tools
	TEST_DATABASE=postgresql $(PYTEST) $(ARGS)

# A drill does its work in other processes, which are not measured.
coverage: .venv/tools
	$(PYTEST) -m 'not drill' --cov --cov-report=term --cov-report=html $(ARGS)

lint: compatibility
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/lint-imports
	DJANGO_SETTINGS_MODULE=tests.settings $(BIN)/python manage.py makemigrations --check --dry-run
	$(BIN)/mypy

# Every public Python name of the last release can still be called as it was.
compatibility: .venv/tools
	$(BIN)/python -m tests.support.compatibility

# It refuses a change that would break a client, unless given ARGS=--allow-breaking.
openapi: .venv/tools
	$(BIN)/python -m tests.support.openapi $(ARGS)

install: .venv/tools

.venv/product: requirements.txt pyproject.toml
	@test -n "$(PYTHON)" || { echo "Reband needs Python 3.11 or later."; exit 1; }
	@echo "Installing Reband into .venv. The first time, this takes a minute or two."
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(INSTALL) --editable .
	@touch $@

.venv/tools: .venv/product
	$(INSTALL) --editable '.[dev]'
	@touch $@
