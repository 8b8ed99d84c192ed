PYTHON ?= python3
BIN := .venv/bin
UV_INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode

.PHONY: run test lint kernels system-packages bench load docs pins clean

run: .venv/.run
	$(BIN)/epidash serve

test: .venv/.dev
	$(MAKE) --jobs 3 lint kernels system-packages
	$(BIN)/pytest --numprocesses 2 --dist worksteal

# Once, before tests run side by side.
kernels: .venv/.run
	$(BIN)/python -c "import app"

system-packages: .venv/.dev
	sh .ci/system-packages

lint: .venv/.dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.bench system-packages
	$(BIN)/python -m benchmarks

load: .venv/.bench system-packages
	$(BIN)/python -m benchmarks.load

docs: .venv/.run
	$(BIN)/python -m docs.generate

# Rewrites the pinned requirements from pyproject.toml. ARGS=--upgrade moves them on.
pins: .venv/.dev
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate $(ARGS) pyproject.toml -o requirements.txt
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate $(ARGS) pyproject.toml -c requirements.txt --extra dev -o requirements-dev.txt

clean:
	find epidash tests -name '*.nb[ic]' -delete

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.run: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --requirement requirements.txt --editable .
	touch $@

# The tests need uv anyway, and it installs several times faster than pip.
.venv/.dev: requirements-dev.txt requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --constraint requirements-dev.txt uv
	$(UV_INSTALL) --requirement requirements-dev.txt --editable .
	touch .venv/.run $@

.venv/.bench: .venv/.dev
	$(UV_INSTALL) --constraint requirements.txt --editable '.[bench]'
	touch $@
