PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin

.PHONY: serve test

serve: .venv/installed
	$(BIN)/lexicode serve --port $(PORT) --data-dir data

test: .venv/installed
	$(BIN)/pytest

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
