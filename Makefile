# Every target sets up what it needs in .venv, and names a prerequisite that is missing.

PYTHON ?= python3
NEWEST_NEO4J := 2026.08.1
NEWEST_PYTHON := 3.15
BIN := .venv/bin
# Server tests wait much, so it takes three workers to fill two cores. BLAS threads would only spin.
WORKERS ?= 3
PYTEST = OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n $(WORKERS) --dist loadgroup --no-loadscope-reorder
# Between them these use every dependency. An environment runs them with kernels of its own.
SHORT_SET := tests/engine/test_format.py tests/api tests/files/test_formats.py tests/files/test_commands.py \
  tests/monitoring/test_http.py::test_odd_names_stay_text
RUN_SHORT_SET = NUMBA_CACHE_DIR=$(CURDIR)/$</kernels OPENBLAS_NUM_THREADS=1 \
  $</bin/python -m pytest -q -p no:cacheprovider --disable-warnings $(SHORT_SET)
TEST_TOOLS := hypothesis igraph pandas playwright pytest pytest-timeout pyyaml

.PHONY: help demo test test-checked test-oldest test-newest-python test-newest test-matrix \
  lint bench jars java clean

help:
	@echo "make demo                watch livecut follow a real Neo4j"
	@echo "make test                run the tests, on a real Neo4j 5.26"
	@echo "make test-checked        the engine's tests, with every read and write of a kernel checked"
	@echo "make test-oldest         a short set, with each dependency at its declared minimum"
	@echo "make test-newest-python  a short set on Python $(NEWEST_PYTHON)"
	@echo "make test-newest         the main server tests on Neo4j $(NEWEST_NEO4J) (needs Java 21 or later)"
	@echo "make test-matrix         all server tests there, under Cypher 5 and Cypher 25"
	@echo "make lint                ruff, mypy and the import rules"
	@echo "make bench               measure, and rewrite the figures in the docs (ONLY=name for one)"

demo: java .venv/.run
	$(BIN)/livecut demo $(FILE)

test: java .venv/.dev
	$(PYTEST) $(ARGS)

# The two that are left out start processes that choose their own mode.
test-checked: .venv/.dev
	LIVECUT_CHECKED=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -p no:cacheprovider \
	  tests/engine tests/kept tests/implied \
	  --ignore tests/engine/test_checked_mode.py --ignore tests/engine/test_kernel_cache.py

test-oldest: .venv/oldest java
	$(RUN_SHORT_SET)

test-newest-python: .venv/newest java
	$(RUN_SHORT_SET)

test-newest: WORKERS = 2
test-newest: java .venv/.dev
	LIVECUT_TEST_NEO4J=$(NEWEST_NEO4J) LIVECUT_TEST_CYPHER=25 $(PYTEST) -m compat

test-matrix: java .venv/.dev
	LIVECUT_TEST_NEO4J=$(NEWEST_NEO4J) LIVECUT_TEST_CYPHER=5 $(PYTEST) -m neo4j
	LIVECUT_TEST_NEO4J=$(NEWEST_NEO4J) LIVECUT_TEST_CYPHER=25 $(PYTEST) -m neo4j

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: java .venv/.dev .venv/.bench
	$(BIN)/python -m benchmarks $(ONLY)

# The tests would fetch and build these themselves. CI does it ahead, while it lints.
jars: java .venv/.dev
	$(BIN)/python -m tests.support.jars $(NEWEST_NEO4J)

java:
	@command -v javac >/dev/null || [ -x "$$JAVA_HOME/bin/javac" ] || \
	  { echo "Missing: a JDK of Java 17 or later (apt install default-jdk-headless, or brew install openjdk)."; exit 1; }
	@command -v mvn >/dev/null || \
	  { echo "Missing: Maven (apt install maven, or brew install maven)."; exit 1; }

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || \
	  { echo "Missing: Python 3.11 or later. If it has another name: make PYTHON=python3.12 ..."; exit 1; }
	@$(PYTHON) -m venv .venv || \
	  { echo "Missing: Python's venv module (apt install python3-venv)."; exit 1; }

.venv/.run: pyproject.toml | $(BIN)/pip
	@echo "Installing livecut into .venv ..."
	@$(BIN)/pip install --quiet --editable . && touch $@

.venv/.dev .venv/.bench: .venv/.%: pyproject.toml | $(BIN)/pip
	@echo "Installing livecut[$*] into .venv ..."
	@$(BIN)/pip install --quiet --editable '.[$*]' && touch $@

.venv/oldest: pyproject.toml .venv/.dev
	@rm -rf $@ && $(BIN)/python -m venv --without-pip $@
	@$(BIN)/uv pip compile --quiet --python $@ --resolution lowest-direct pyproject.toml >$@/lowest.txt
	@$(BIN)/uv pip install --quiet --python $@ -r $@/lowest.txt --editable . $(TEST_TOOLS) || { rm -r $@; exit 1; }

.venv/newest: pyproject.toml .venv/.dev
	@rm -rf $@
	@if command -v python$(NEWEST_PYTHON) >/dev/null; then python$(NEWEST_PYTHON) -m venv --without-pip $@; \
	  elif command -v micromamba >/dev/null; then \
	    micromamba create --quiet --yes --prefix $(CURDIR)/$@ -c conda-forge python=$(NEWEST_PYTHON) >/dev/null; \
	  else echo "Missing: python$(NEWEST_PYTHON), or micromamba to fetch it."; exit 1; fi
	@$(BIN)/uv pip install --quiet --python $@ --editable . $(TEST_TOOLS) || { rm -r $@; exit 1; }

clean:
	rm -rf .venv build dist procedures/target
