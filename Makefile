# Every target sets up what it needs in .venv, and names a prerequisite that is missing.

PYTHON ?= python3
NEWEST_NEO4J := 2026.08.1
BIN := .venv/bin
# Server tests wait much, so it takes three workers to fill two cores. BLAS threads would only spin.
WORKERS ?= 3
PYTEST = OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n $(WORKERS) --dist loadgroup --no-loadscope-reorder

.PHONY: help demo test test-newest test-matrix lint bench jars java clean

help:
	@echo "make demo         watch livecut follow a real Neo4j"
	@echo "make test         run the tests, on a real Neo4j 5.26"
	@echo "make test-newest  the main server tests on Neo4j $(NEWEST_NEO4J) (needs Java 21 or later)"
	@echo "make test-matrix  all server tests there, under Cypher 5 and Cypher 25"
	@echo "make lint         ruff, mypy and the import rules"
	@echo "make bench        measure, and rewrite the figures in the docs (ONLY=name for one)"

demo: java .venv/.run
	$(BIN)/livecut demo $(FILE)

test: java .venv/.dev
	$(PYTEST) $(ARGS)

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

clean:
	rm -rf .venv build dist procedures/target
