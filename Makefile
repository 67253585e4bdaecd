# Each target makes the virtual environment that it needs. See nbs/manual/contributing.ipynb.
PYTHON ?= python3
DEV := .venv
DEMO := .venv-demo
LAB := .venv-lab
OLDER := .venv-older
BIOME := node_modules/.bin/biome
QUARTO := .quarto-env
START := $(shell date +%s)
METADATA := settings.ini setup.py pyproject.toml
RUN := PATH="$(CURDIR)/$(DEV)/bin:$$PATH"

# Notebooks run in their own folders, so the path of the data must be absolute.
ifneq ($(MULTILAYER_MOD_DATA),)
override MULTILAYER_MOD_DATA := $(shell cd "$(MULTILAYER_MOD_DATA)" 2>/dev/null && pwd || echo "$(MULTILAYER_MOD_DATA)")
export MULTILAYER_MOD_DATA
endif

.PHONY: demo test quick lint drift notebooks pytest older docs nbdev-docs lab bench export

demo: $(DEMO)/installed
	@$(DEMO)/bin/python tools/demo.py

test: lint drift notebooks pytest older docs

quick: lint drift
	$(RUN) python -m tools.quick $(START)

# The order of a set is seeded like all else, so that a failure repeats.
quick notebooks pytest older: export PYTHONHASHSEED ?= 0

lint: $(DEV)/installed $(BIOME)
	$(DEV)/bin/ruff check --no-cache
	$(DEV)/bin/ruff format --check
	$(DEV)/bin/mypy
	$(DEV)/bin/lint-imports --no-cache
	$(BIOME) check --error-on-warnings

drift: $(DEV)/installed
	$(DEV)/bin/python tools/export.py --check

notebooks: $(DEV)/installed
	@test -d "$$MULTILAYER_MOD_DATA" || echo "Skipping cells marked needs_data: MULTILAYER_MOD_DATA names no folder."
	$(RUN) nbdev-test --flags "$$(test -d "$$MULTILAYER_MOD_DATA" && echo needs_data)"

pytest: $(DEV)/installed $(BIOME)
	$(RUN) pytest -n auto --dist loadgroup $(ARGS)

# Saved files and data sets must open under the oldest pandas that we support, and without pyarrow.
older: $(OLDER)/installed
	$(OLDER)/bin/pytest tests/io/test_save.py tests/datasets/test_datasets.py::test_who_is_who_in_the_larger_sets

docs: $(DEV)/installed
	$(DEV)/bin/python -m tools.docs

# Without a Quarto on the PATH, nbdev would install one as root.
# It gets one worker, since several can find Quarto's cache of styles locked when they first make it.
ifeq ($(shell command -v quarto),)
nbdev-docs: WITH_QUARTO := micromamba run -p "$(CURDIR)/$(QUARTO)"
nbdev-docs: $(QUARTO)/bin/quarto
endif
nbdev-docs: $(DEV)/installed
	$(RUN) $(WITH_QUARTO) "$(CURDIR)/$(DEV)/bin/nbdev-docs" --n-workers 1
	$(DEV)/bin/python -m tools.docs.quarto

# The checkout is the root, so that links to other notebooks work. This environment's kernel comes before the user's.
lab: $(LAB)/installed
	@echo "Starting JupyterLab on the first tutorial. Ctrl-C stops it."
	@PATH="$(CURDIR)/$(LAB)/bin:$$PATH" JUPYTER_PREFER_ENV_PATH=1 \
		jupyter lab --ServerApp.root_dir="$(CURDIR)" $(ARGS) nbs/tutorials/first_steps.ipynb

bench: $(DEV)/installed
	$(DEV)/bin/python -m benchmarks $(ARGS)

export: $(DEV)/installed
	$(DEV)/bin/python tools/export.py

$(DEV)/installed: EXTRAS := [dev]
$(DEV)/installed: WHAT := with the developers' tools
$(DEMO)/installed: WHAT := alone
$(LAB)/installed: EXTRAS := [lab]
$(LAB)/installed: WHAT := with JupyterLab and what the examples need
$(OLDER)/installed: ALSO := "pandas==2.2.*" "python-dateutil<3" pytest hypothesis
$(OLDER)/installed: WHAT := with pandas 2.2
$(DEV)/installed $(DEMO)/installed $(LAB)/installed $(OLDER)/installed: $(METADATA)
	@echo "Installing the package $(WHAT) into $(@D)/. This happens once, and takes a minute or two."
	@$(PYTHON) -m venv --clear $(@D)
	@$(@D)/bin/python -m pip install --quiet --disable-pip-version-check --editable ".$(EXTRAS)" $(ALSO)
	@touch $@

$(BIOME): package.json
	@command -v npm >/dev/null || { echo "The script's linter needs npm. Install Node.js."; exit 1; }
	npm install --no-package-lock --no-audit --no-fund
	@touch $@

$(QUARTO)/bin/quarto:
	@command -v micromamba >/dev/null || { echo "Install Quarto (quarto.org), or micromamba to fetch it."; exit 1; }
	micromamba create --yes --quiet --prefix "$(CURDIR)/$(QUARTO)" --channel conda-forge quarto
