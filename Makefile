# Each target sets up .venv with what it needs.
PYTHON ?= python3
ROUND_DIR ?= fixtures/simulated
OUT ?= out
REPORT ?= report.html
BIN := .venv/bin

# A path as one shell word, taken literally but for a leading ~/.
hash := \#
path = $(if $(filter ~/%,$(firstword $(value $(1)))),"$$HOME"/"$${FCC_$(1)$(hash)??}","$$FCC_$(1)")
export FCC_ROUND_DIR := $(value ROUND_DIR)
export FCC_OUT := $(value OUT)
export FCC_REPORT := $(value REPORT)
unexport ROUND_DIR OUT REPORT

.PHONY: convert report test lint floors figures windows bench docs fixtures pin

convert: .venv/has-core
	@$(BIN)/fcc-rounds convert --check -o $(call path,OUT) $(ARGS) -- $(call path,ROUND_DIR)

report: .venv/has-map
	@$(BIN)/fcc-rounds report -d $(call path,OUT) -o $(call path,REPORT)

test: .venv/has-test
	$(BIN)/pytest -n auto --dist worksteal $(ARGS)

lint: .venv/has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy converters fixtures benchmarks docs

# The oldest release of each library that pyproject.toml allows gives the same tables, and writes every kind of output.
# The samples leave no question open, so the tests of that SQL run there too, as do those of views.sql.
floors: .venv/has-test
	$(PYTHON) -m venv --clear build/floors
	build/floors/bin/python -m pip install --quiet --disable-pip-version-check -e . $$($(BIN)/python .ci/floors.py pins) \
		pytest-xdist hypothesis
	build/floors/bin/python -m pytest -q -n auto tests/unify/test_first_contact.py tests/unify/test_open_questions.py \
		tests/dataset/test_standalone.py
	$(BIN)/python .ci/floors.py compare build/floors

# The README's figures, from a clone of the real folder that it names.
figures: .venv/has-test
	FCC_ROUNDS_REAL_DIR=$(call path,ROUND_DIR) $(BIN)/pytest tests/reference/test_readme.py

windows: .venv/has-core
	.ci/windows $(ARGS)

bench: .venv/has-bench
	$(BIN)/python -m benchmarks $(ARGS)

docs: .venv/has-core
	$(BIN)/python -m docs.generate

fixtures: .venv/has-core
	rm -rf fixtures/simulated
	$(BIN)/python -m fixtures fixtures/simulated
	$(BIN)/python -m fixtures.digests > schemas/samples.csv

pin: .venv/has-core
	$(BIN)/python -m fixtures.pinned

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	@$(PYTHON) -m venv .venv

.venv/has-%: pyproject.toml | $(BIN)/pip
	@echo "Installing into .venv ($*) ..." >&2
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.$(if $(filter core,$*),,[$*])' >&2
	@$(BIN)/python -m compileall -q converters
	@touch $@ .venv/has-core
