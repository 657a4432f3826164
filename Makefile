PYTHON ?= python3
CORES ?= 2
BIN := .venv/bin

.PHONY: run test lint install install-dev pins

run: install
	$(BIN)/snakemake --cores $(CORES)

test: install-dev
	$(BIN)/pytest --numprocesses $(CORES) --dist loadgroup

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

install: .venv/installed
install-dev: .venv/installed-dev

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv

INSTALL = $(BIN)/uv pip install --quiet --python $(BIN)/python --constraint envs/pins.txt

.venv/installed: pyproject.toml envs/pins.txt | $(BIN)/uv
	$(INSTALL) --compile-bytecode --editable .
	touch $@

.venv/installed-dev: .venv/installed
	$(INSTALL) --editable '.[dev]'
	touch $@

pins: $(BIN)/uv
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate --all-extras \
		--python-version 3.11 --output-file envs/pins.txt pyproject.toml
