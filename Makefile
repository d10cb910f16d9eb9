PYTHON ?= python3
PYTEST_FLAGS ?=
VERSIONS_FLAGS ?=
BIN := .venv/bin
READY := .venv/ready
NOTEBOOKS := $(wildcard derivations/*.ipynb notebooks/*.ipynb solutions/*.ipynb)
# The version that uv.lock pins.
UV := uv==$(shell sed -n '/^name = "uv"$$/{n;s/[^0-9.]//gp;}' uv.lock)
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: help install reproduce notebooks site pdf test lint mutants versions bench forecasts vn2 lab clean
.NOTPARALLEL:

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z0-9]+:.*## / {printf "  make %-10s %s\n", $$1, $$2}' Makefile

install: $(READY) ## Build the pinned environment in .venv/

reproduce: notebooks site ## Run every notebook, write figures/, and build the book

notebooks: $(READY) ## Run every notebook and write figures/
	$(BIN)/python tools/reproduce.py

site: $(READY) ## Build the book in build/site/
	$(BIN)/python tools/build_site.py build/site

pdf: $(READY) ## Build build/shopworn.pdf, without the manual (needs TeX Live, with XeLaTeX and latexmk)
	$(BIN)/python tools/build_pdf.py build/shopworn.pdf

# The two workers fill two cores, so threads within them only get in the way.
test: export OPENBLAS_NUM_THREADS = 1
test: lint ## Run the linters, nbval and pytest
	$(BIN)/pytest -n 2 --dist loadgroup --nbval --doctest-modules $(NOTEBOOKS) src tests $(PYTEST_FLAGS)

lint: $(READY) ## Run ruff and mypy, and check the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

mutants: $(READY) ## Check that the tests catch planted faults
	$(BIN)/python tools/mutate.py

versions: $(READY) ## Run the commands on the lowest and the newest versions of the libraries
	$(BIN)/python tools/versions.py $(VERSIONS_FLAGS)

# mdpax asks for gigabytes of CUDA libraries, so its other needs are installed by name.
bench: $(READY) ## Measure speed against baselines (needs a C compiler)
	$(BIN)/python benchmarks/optima.py
	$(BIN)/python benchmarks/simulation.py
	$(BIN)/python benchmarks/plan.py
	$(BIN)/python benchmarks/fit.py
	$(BIN)/python benchmarks/seasons.py
	$(BIN)/python benchmarks/orders.py --against 06b5d75
	$(BIN)/python benchmarks/page.py
	$(BIN)/python benchmarks/order_rules.py
	$(BIN)/python benchmarks/shops.py
	UV_PROJECT_ENVIRONMENT=build/bench $(BIN)/uv sync --frozen --quiet --no-default-groups --group bench --python $(BIN)/python
	build/bench/bin/python benchmarks/prices.py
	test -x build/mdpax/bin/python || $(BIN)/uv venv --quiet --python $(BIN)/python build/mdpax
	$(BIN)/uv pip install --quiet --python build/mdpax/bin/python --no-deps mdpax==0.2.2
	$(BIN)/uv pip install --quiet --python build/mdpax/bin/python jax==0.10.2 chex hydra-core jaxtyping loguru numpyro orbax-checkpoint
	$(BIN)/python benchmarks/perishable.py --mdpax build/mdpax/bin/python

# statsforecast needs older libraries than the lock's, so it gets an environment of its own.
forecasts: $(READY) ## Score the forecasts on LOGS="a.csv b.csv", beside statsforecast
	test -x build/forecasts/bin/python || $(BIN)/uv venv --quiet --python $(BIN)/python build/forecasts
	$(BIN)/uv pip install --quiet --python build/forecasts/bin/python -e . statsforecast==2.1.1
	build/forecasts/bin/python benchmarks/forecasts.py --statsforecast --orders $(LOGS)
	$(BIN)/python benchmarks/forecast_quantiles.py $(LOGS)

vn2: $(READY) ## Play the VN2 inventory game on LOG=vn2.csv, and the contest itself from CONTEST=folder
	$(BIN)/python benchmarks/vn2.py $(LOG) $(if $(CONTEST),--contest "$(CONTEST)")

# --allow-root is for containers. The server still listens on loopback only, behind a token.
lab: $(READY) ## Open the notebooks in JupyterLab
	$(BIN)/jupyter lab --allow-root

clean: ## Remove build/ and the environment
	rm -rf build .venv

$(READY): pyproject.toml uv.lock
	@$(PYTHON) -c 'import sys; (3, 11) <= sys.version_info < (3, 15) or sys.exit("the pinned environment needs Python 3.11 to 3.14: try make PYTHON=python3.13")'
	test -x $(BIN)/uv || { $(PYTHON) -m venv .venv && $(BIN)/python -m pip install --quiet $(UV); }
	UV_PROJECT_ENVIRONMENT=.venv $(BIN)/uv sync --frozen --quiet --compile-bytecode --python $(BIN)/python
	touch $@
