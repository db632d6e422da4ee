# Each target does its own set-up. All it needs is Python 3.11 or later.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

# The workers share one Neo4j. A file's tests stay together, since they share their set-up.
WORKERS ?= 3
PYTEST := $(BIN)/pytest --numprocesses $(WORKERS) --dist loadfile --no-loadscope-reorder

# Without cached bytecode, each process that a test starts would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-all test-unit test-newest test-image golden lint format

demo: $(VENV)/.installed
	@$(BIN)/fst-neo4j demo

# ARGS goes to pytest, as in: make test ARGS="tests/faults -x"
test: $(VENV)/.installed-dev
	$(PYTEST) $(ARGS)

# Adds the other seeds of the generated tests, and the slowest tests with servers of their own.
test-all: $(VENV)/.installed-dev
	FST_NEO4J_TEST_ALL=1 $(PYTEST) $(ARGS)

# The tests that need no Neo4j, Java or Docker.
test-unit: $(VENV)/.installed-dev
	$(PYTEST) --no-server tests/unit tests/golden/test_snapshots.py $(ARGS)

# The tests on the newest Neo4j release, through a neo4j:// address.
test-newest: $(VENV)/.installed-dev
	$(PYTEST) --newest --routing $(ARGS)

# Builds the Dockerfile without Docker, and runs the image. It needs root: see docs/docker.md.
test-image: $(VENV)/.installed
	$(BIN)/python scripts/check_image.py $(ARGS)

# Rewrites the algebra, plan and Cypher in tests/golden/cases. Read the diff before you commit it.
golden: $(VENV)/.installed-dev
	$(BIN)/python -m tests.golden.snapshots

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: $(VENV)/.installed-dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
	{ echo "Python 3.11 or later is needed. Name one: make demo PYTHON=python3.12" >&2; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	@touch $@ $(VENV)/.installed
