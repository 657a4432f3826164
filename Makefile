PYTHON ?= python3
CORES ?= 2
BIN := .venv/bin

.PHONY: run test test-lowest test-slurm lint docs install install-dev install-slurm reference messages renew-pinned pins

run: install
	$(BIN)/windyears run config/config.yaml --directory . --cores $(CORES)

# Tests start hundreds of jobs, and without bytecode each would compile the library again.
test test-lowest test-slurm: export PYTHONDONTWRITEBYTECODE =

# One thread for each process, or their BLAS threads fight over the cores.
test: install-dev
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses $(CORES) --dist loadgroup

# The shipped studies that need no download, on the lowest versions that pyproject.toml allows.
# They have few scenarios, and run side by side.
test-lowest: .venv-lowest/installed
	rm -rf .venv-lowest/studies
	$(MAKE) --jobs $(CORES) lowest-config lowest-system lowest-holt-winters lowest-monthly lowest-forecast

lowest-config lowest-system: FEW = --config 'generation={scenarios: 100}'
lowest-monthly: FEW = --config 'monthly={scenarios: 100}'
lowest-%:
	.venv-lowest/bin/snakemake --cores $(CORES) --quiet rules \
		--directory .venv-lowest/studies/$* --configfile config/$*.yaml $(FEW)

# Needs a running SLURM.
test-slurm: install-slurm
	WINDYEARS_TEST_SLURM=1 .venv-slurm/bin/pytest -rP tests/workflow/test_slurm.py

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

# Every page is read anew, or a link to a heading that has gone would pass.
docs: install-dev
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env docs site

install: .venv/installed
install-dev: .venv/installed-dev
install-slurm: .venv-slurm/installed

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

# Apart from .venv, because once installed the executor calls SLURM at every start of Snakemake.
.venv-slurm/installed: pyproject.toml envs/pins.txt | $(BIN)/uv
	$(BIN)/uv venv --quiet --allow-existing --python $(BIN)/python .venv-slurm
	$(BIN)/uv pip install --quiet --python .venv-slurm --constraint envs/pins.txt \
		--compile-bytecode --editable '.[slurm,solar]' pytest
	touch $@

# Made anew, because uv would keep an installed version above a bound that was lowered.
.venv-lowest/installed: pyproject.toml | $(BIN)/uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv-lowest
	$(BIN)/uv pip install --quiet --python .venv-lowest --resolution lowest-direct --editable .
	touch $@

reference: install
	$(BIN)/python -c "from windyears.config.reference import write_reference; write_reference()"

messages: install
	$(BIN)/python tests/catalogue.py

renew-pinned: install-dev
	$(BIN)/python tests/pinned_results.py

pins: $(BIN)/uv
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate --all-extras \
		--python-version 3.11 --output-file envs/pins.txt pyproject.toml
