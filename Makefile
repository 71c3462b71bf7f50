# Each target sets up what it needs, in .venv. ARGS goes to its command: make test ARGS='-k rings'
PYTHON ?= $(shell for python in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null \
	&& echo $$python && break; done)
PORT ?= 8000
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable

.PHONY: serve test bench lint kernels

serve: .venv/has-lexicode
	$(BIN)/lexicode serve --port $(PORT) --data-dir data $(ARGS)

test: .venv/has-dev kernels
	$(BIN)/pytest $(ARGS)

bench: .venv/has-bench kernels
	$(BIN)/python -m benchmarks $(ARGS)

lint: .venv/has-dev
	$(BIN)/ruff check . .ci
	$(BIN)/ruff format --check . .ci
	$(BIN)/lint-imports
	$(BIN)/mypy

# Here once, and not by each of the processes that tests and benchmarks start.
kernels: .venv/has-lexicode
	@echo "Loading the kernels; the first time, they are compiled, which takes minutes."
	@$(BIN)/python -c 'from lexengine import hunts, library; library.warm_up(); hunts.warm_up()'

$(BIN)/pip:
	$(if $(PYTHON),,$(error Lexicode needs Python 3.11 or later; name one with PYTHON=...))
	$(PYTHON) -m venv .venv

.venv/has-lexicode: pyproject.toml | $(BIN)/pip
	$(INSTALL) .
	@touch $@

.venv/has-dev: pyproject.toml | $(BIN)/pip
	$(INSTALL) '.[dev]'
	@touch $@ .venv/has-lexicode

.venv/has-bench: pyproject.toml | $(BIN)/pip
	$(INSTALL) '.[dev,bench]'
	@touch $@ .venv/has-dev .venv/has-lexicode
