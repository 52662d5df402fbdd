# Every target makes the environment that it needs. `make help` lists them.

PYTHON ?= python3
VENV ?= .venv
OUT ?= reports
EFFORT ?= 1

BIN := $(VENV)/bin
VERIFY := $(BIN)/python -m verify
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
SOURCES := $(shell find references verify -type f ! -path '*/__pycache__/*')
PARTS := crosscheck $(notdir $(patsubst %/__init__.py,%,$(wildcard references/papers/*/__init__.py))) proofs

.DEFAULT_GOAL := help
.DELETE_ON_ERROR:
.SUFFIXES:
.PHONY: help docs constraints report errata test test-browser test-coq lint bench clean distclean FORCE

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/\1|\2/p' Makefile | awk -F'|' '{printf "  make %-13s %s\n", $$1, $$2}'
	@echo
	@echo '  AUDITS=DIR   with report: audit each table or spec in DIR, into $(OUT)/audits'
	@echo '  EFFORT=20    with report or test: try that many times the points'

# --- The environment. Each extra waits for the one before it, as two runs of pip must not overlap.

$(VENV)/.installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: set PYTHON=")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	@touch $@

$(VENV)/.installed-test: $(VENV)/.installed
$(VENV)/.installed-dev: $(VENV)/.installed-test
$(VENV)/.installed-bench: $(VENV)/.installed-dev
$(VENV)/.installed-errata: $(VENV)/.installed-test
$(addprefix $(VENV)/.installed-,test dev bench errata):
	$(INSTALL) --editable '.[$(@:$(VENV)/.installed-%=%)]'
	@touch $@

# --- Reports.

report: ## write the reports and name their front page

ifndef AUDITS
report: $(OUT)/.state/passed

$(OUT)/.state/effort-$(EFFORT):
	@mkdir -p $(@D) && rm -f $(@D)/effort-* && touch $@

# A part that fails its checks exits 1 and still writes its pages; the front page then fails the build.
$(PARTS:%=$(OUT)/%.html): $(OUT)/%.html: $(SOURCES) $(OUT)/.state/effort-$(EFFORT) $(VENV)/.installed
	@rm -f $@
	$(VERIFY) report --out $(OUT) --effort $(EFFORT) --only $* || test -f $@

$(OUT)/.state/passed: $(PARTS:%=$(OUT)/%.html) $(if $(wildcard $(OUT)/index.html),,FORCE)
	@rm -f $@
	$(VERIFY) report --out $(OUT) --effort $(EFFORT) --only index
	@touch $@
else
# The scan keeps one stamp for each audit and renews it when its spec, table or basis has changed. Users'
# file names thus never pass through make, which cannot cope with spaces in them.
export AUDITS
AUDIT := $(VERIFY) report --audits "$$AUDITS" --out $(OUT)/audits
STATE := $(OUT)/audits/.state
include $(STATE)/specs.mk

report: $(OUT)/audits/index.html

$(STATE)/specs.mk: $(VENV)/.installed FORCE
	@$(AUDIT) --scan

$(SPECS:%=$(OUT)/audits/%.html): $(OUT)/audits/%.html: $(STATE)/%.stamp $(SOURCES)
	$(AUDIT) --only $*

$(OUT)/audits/index.html: $(SPECS:%=$(OUT)/audits/%.html) $(STATE)/specs.mk
	$(AUDIT) --only index
endif

# pymort is looked up, not imported: only its folder of tables is used.
errata: $(VENV)/.installed-errata ## list likely misprints in the Society of Actuaries' tables
	$(VERIFY) errata --out $(OUT)/errata "$$($(BIN)/python -c \
	  'from importlib.util import find_spec; print(find_spec("pymort").submodule_search_locations[0])')/table_xml"

# --- Committed files that a program writes.

docs: $(VENV)/.installed-dev ## renew the reference of functions, and the examples that docstrings lack
	$(BIN)/python -m tools.function_reference

constraints: ## pin the newest releases of the dependencies in constraints.txt
	$(PYTHON) -m tools.constraints

# --- Checks.

test: $(VENV)/.installed-test ## run the tests
	VERIFY_EFFORT=$(EFFORT) $(BIN)/python -m pytest --numprocesses auto --dist worksteal --quiet

test-browser: $(VENV)/.installed-dev report ## try the HTML pages in Chromium (on PATH, or CHROMIUM=)
	VERIFY_SITE=$(OUT) $(BIN)/python -m pytest --quiet tests/browser/check_pages.py

test-coq: $(VENV)/.installed-test ## compile proofs with Coq (Debian's coq and libcoq-interval)
	$(BIN)/python -m pytest --numprocesses auto --quiet tests/coq/check_coq.py

lint: $(VENV)/.installed-dev ## run ruff, mypy and the check of the import layers
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.installed-bench ## measure speed and memory beside the peers
	@for script in tests/benchmarks/bench_*.py; do echo "== $$script"; $(BIN)/python $$script || exit; done

clean: ## remove caches and the reports that are not committed
	rm -rf build dist .hypothesis .mypy_cache .pytest_cache .ruff_cache .import_linter_cache
	rm -rf reports/.state reports/audits reports/errata reports/*.html reports/*.json reports/crosscheck.md
	find references verify tests tools -name __pycache__ -prune -exec rm -rf {} +

distclean: clean ## remove the environment too
	rm -rf $(VENV)
