PYTHON ?= python3
BIN := .venv/bin

.PHONY: book pdf test test-site test-released lint benchmark data

# ARGS goes to conn-book build or to pytest: make book ARGS="--scale paper"
book: .venv/.book
	$(BIN)/conn-book build $(ARGS)

# Needs TeX: see book/running.md.
pdf: .venv/.book
	$(BIN)/conn-book pdf $(ARGS)

test: .venv/.test
	$(BIN)/python -m pytest $(ARGS)

# Opens the pages that `make book` has left in _build/html. Needs Chromium.
test-site: .venv/.test
	$(BIN)/python -m pytest -m browser tests/browser $(ARGS)

# Runs the notebooks of release 0.1, from git history. Their tables are left
# in _build/released.
test-released: .venv/.test
	$(BIN)/python -m pytest -m "" -n auto --dist worksteal tests/released $(ARGS)

benchmark: .venv/.test
	$(BIN)/python tests/benchmarks $(ARGS)

data: .venv/.book
	$(BIN)/python -c 'from conn_lib.recordings import load_dataset; \
	load_dataset("eegmat", 20, conditions=["rest", "arithmetic"]); \
	[load_dataset(name) for name in ("eegmmidb", "eeglab")]'

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

.venv/.book: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
	"Python 3.11 or later is needed. Name one: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt || { echo \
	"If pip found no matching distribution, a pinned package has no wheel" \
	"for this Python or processor. See Installing in book/running.md."; exit 1; }
	touch $@

# nbgrader brings rfc3987-syntax, an optional part of jsonschema. No test needs
# it, and it adds seconds to the start of each process that reads a notebook.
.venv/.test: .venv/.book requirements-test.txt
	$(BIN)/python -m pip install --quiet -r requirements-test.txt
	$(BIN)/python -m pip uninstall --quiet --yes rfc3987-syntax
	touch $@
