# Every target installs what it needs into .venv, which is safe to delete.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
OLDEST := $(VENV)-oldest
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
WITH_NODE := PATH="$(abspath $(BIN)):$$PATH"
PYTEST := python -m pytest --numprocesses 2 --maxschedchunk 1
PIN := uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate

.PHONY: run test test-quick test-oldest test-wheels test-browsers lint bench load mutants image-test pins test-tools

run: $(VENV)/.run
	$(BIN)/python app.py $(ARGS)

test: test-tools
	$(BIN)/node --test tests/player/*.test.js
	$(BIN)/$(PYTEST) $(ARGS)

test-quick: $(VENV)/.dev
	$(BIN)/node --test tests/player/*.test.js
	$(BIN)/$(PYTEST) -m "not (browser or cluster or slow)" $(ARGS)

test-oldest: $(OLDEST)/.installed
	sh tests/install-tools.sh $(OLDEST)/bin/python
	NCPS_CACHE_DIR=$(abspath $(OLDEST))/cache $(OLDEST)/bin/$(PYTEST) $(ARGS)

test-browsers: test-tools
	sh tests/install-tools.sh --browsers
	xvfb-run --auto-servernum $(BIN)/python -m pytest tests/browsers/check_browsers.py $(ARGS)

# Needs uv.
test-wheels: $(VENV)/.dev
	$(BIN)/python -m pytest tests/versions/check_wheels.py $(ARGS)

lint: $(VENV)/.dev node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy
	$(WITH_NODE) npm run --silent lint

bench: test-tools $(VENV)/.bench
	$(BIN)/python -m benchmarks $(ARGS)

load: test-tools
	$(BIN)/python -m benchmarks.load $(ARGS)

mutants: $(VENV)/.mutants
	$(BIN)/python -m tests.mutants $(ARGS)

image-test: test-tools
	$(BIN)/python -m pytest tests/image/check_image.py $(ARGS)

# Needs uv. Add ARGS=--upgrade to move to the newest releases.
pins:
	$(PIN) $(ARGS) pyproject.toml --extra cluster -o requirements.txt
	$(PIN) $(ARGS) --group dev -c requirements.txt -o tests/requirements.txt
	$(PIN) $(ARGS) --group bench -c requirements.txt -c tests/requirements.txt \
		-o benchmarks/requirements.txt
	$(PIN) $(ARGS) --group mutants -c requirements.txt -c tests/requirements.txt \
		-o tests/mutants-requirements.txt
	$(PIN) --resolution lowest-direct pyproject.toml --extra cluster \
		| $(PIN) $(ARGS) - --group test -o tests/versions/oldest.txt

test-tools: $(VENV)/.dev
	sh tests/install-tools.sh $(BIN)/python

$(VENV)/.run: requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) -r $<
	@touch $@

$(VENV)/.dev: tests/requirements.txt $(VENV)/.run
	$(INSTALL) -r $<
	@touch $@

$(OLDEST)/.installed: tests/versions/oldest.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info[:2] != (3, 11) and "The oldest Python is 3.11. Name it: make test-oldest PYTHON=python3.11")'
	$(PYTHON) -m venv --clear $(OLDEST)
	$(OLDEST)/bin/python -m pip install --quiet --disable-pip-version-check -r $<
	@touch $@

node_modules/.installed: package-lock.json $(VENV)/.dev
	$(WITH_NODE) npm ci --loglevel=error
	@touch $@

$(VENV)/.bench: benchmarks/requirements.txt $(VENV)/.dev
	$(INSTALL) -r $<
	@touch $@

$(VENV)/.mutants: tests/mutants-requirements.txt $(VENV)/.dev
	$(INSTALL) -r $<
	@touch $@
