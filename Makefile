PYTHON ?= python3
BIN := .venv/bin
# Some tests start the program anew, which would compile it each time if no bytecode were kept.
TESTING := OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE=
# A worker takes the tests in their order, so that a file's fixtures are made once.
PYTEST := -m pytest -n 2 --dist worksteal

.PHONY: demo app test test-desktop test-lowest lint docs pictures

demo: .venv/installed
	mkdir -p demo
	$(BIN)/tccfem new false-pass --out demo/beam.toml --force
	$(BIN)/tccfem compare demo/beam.toml --plot demo/compare.png
	$(BIN)/tccfem compare demo/beam.toml --reference fe3d
	$(BIN)/tccfem view demo/beam.toml --out demo/deformed.png

app: .venv/installed-app
	@$(BIN)/tccfem app

test: .venv/installed-dev
	$(TESTING) $(BIN)/python $(PYTEST) -m "not desktop"

test-desktop: .venv/installed-dev
	$(TESTING) $(BIN)/python $(PYTEST) -m desktop

test-lowest: .venv/lowest/installed
	$(TESTING) .venv/lowest/bin/python $(PYTEST)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/installed-docs
	rm -rf build/site
	$(BIN)/python -m sphinx --quiet --fail-on-warning --conf-dir docs/site . build/site
	cp build/site/README.html build/site/index.html

pictures: .venv/installed-dev
	$(BIN)/python docs/sketches.py
	$(BIN)/python docs/pictures.py
	$(BIN)/python -m docs.screenshot

.venv/installed: pyproject.toml
	bash .ci/system-packages
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

.venv/installed-app: .venv/installed
	$(BIN)/python -m pip install --quiet --editable ".[app]"
	touch $@

.venv/installed-docs: .venv/installed
	$(BIN)/python -m pip install --quiet --editable ".[docs]"
	touch $@

.venv/lowest/installed: pyproject.toml .ci/lowest-versions
	$(PYTHON) -m venv --clear .venv/lowest
	$(PYTHON) .ci/lowest-versions > .venv/lowest/constraints.txt
	.venv/lowest/bin/python -m pip install --quiet --constraint .venv/lowest/constraints.txt --editable ".[test]"
	touch $@
