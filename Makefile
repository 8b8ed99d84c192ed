PYTHON ?= python3
BIN := .venv/bin
UV_INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode
NODE := PATH="$(CURDIR)/$(BIN):$$PATH"

.PHONY: run test lint kernels system-packages bench load docs pins clean

run:
	$(PYTHON) start.py

test: .venv/.dev
	$(MAKE) --jobs 3 lint kernels system-packages
	$(BIN)/pytest --numprocesses 2 --dist worksteal

# Once, before tests run side by side.
kernels: .venv/.dev
	$(BIN)/python -c "import app"

system-packages: .venv/.dev
	sh .ci/system-packages

lint: .venv/.dev node_modules/.installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python .ci/released_names.py
	$(NODE) node_modules/.bin/eslint assets

bench: .venv/.bench system-packages
	$(BIN)/python -m benchmarks

load: .venv/.bench system-packages
	$(BIN)/python -m benchmarks.load

docs: .venv/.dev
	$(BIN)/python -m docs.generate

# Rewrites the pinned requirements from pyproject.toml. ARGS=--upgrade moves them on.
pins: .venv/.dev
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate $(ARGS) pyproject.toml -o requirements.txt
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate $(ARGS) pyproject.toml -c requirements.txt --extra dev -o requirements-dev.txt

# Frees the space of compiled kernels. Results never depend on it.
clean:
	rm -rf epidash/_compiled/__pycache__

$(BIN)/python:
	$(PYTHON) -m venv .venv

# This holds all that start.py installs, and so leaves its mark too.
.venv/.dev: requirements-dev.txt requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --constraint requirements-dev.txt uv
	$(UV_INSTALL) --requirement requirements-dev.txt --editable .
	touch .venv/.run $@

.venv/.bench: .venv/.dev
	$(UV_INSTALL) --constraint requirements.txt --editable '.[bench]'
	touch $@

node_modules/.installed: package-lock.json | .venv/.dev
	$(NODE) npm ci --ignore-scripts --loglevel error
	touch $@
