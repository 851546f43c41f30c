# Every target sets up its own virtual environment. Only Python and make are needed.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test test-quick test-lowest lint dist docs pictures notebooks paper bench

demo: $(VENV)/.has-base
	$(BIN)/hnx-coreperiphery detect --dataset lesmis
	mkdir -p build
	$(BIN)/hnx-coreperiphery report --dataset lesmis -o build/lesmis.html

test: $(VENV)/.has-dev
	$(BIN)/python -m pytest --numprocesses auto

test-quick: $(VENV)/.has-dev
	$(BIN)/python -m pytest --quick --numprocesses auto --maxprocesses 4 tests

# The oldest versions that pyproject.toml allows. They need PYTHON=python3.10 (or up to 3.12).
test-lowest: $(VENV)/.has-dev
	$(PYTHON) -m venv --clear .venv-lowest
	$(BIN)/uv pip install --quiet --python .venv-lowest --resolution lowest-direct -e ".[test]"
	.venv-lowest/bin/python -m pytest --numprocesses auto

lint: $(VENV)/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

dist: $(VENV)/.has-dev
	rm -rf dist
	$(BIN)/python -m build
	PYTHON=$(PYTHON) .ci/check-install dist/*.whl

docs: $(VENV)/.has-docs
	rm -rf build/docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --keep-going docs build/docs
	@echo "The manual is in build/docs/index.html"

pictures: $(VENV)/.has-base
	$(BIN)/python docs/_ext/examples.py

notebooks: $(VENV)/.has-notebooks
	$(BIN)/jupyter lab notebooks

paper: $(VENV)/.has-base
	$(BIN)/python benchmarks/reproduce.py build/paper

bench: $(VENV)/.has-dev
	$(BIN)/python -m pip install --quiet -r benchmarks/requirements.txt
	for name in startup speed interfaces reading against_release pairs recovery imperfect claims net_of_degree; do $(BIN)/python benchmarks/$$name.py || exit; done

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e ".[$*]"
	touch $@
