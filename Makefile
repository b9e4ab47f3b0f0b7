# Every target installs what it needs into .venv, which is safe to delete.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
PYTEST := python -m pytest --numprocesses 2 --maxschedchunk 1
PIN := uv pip compile --quiet --universal --python-version 3.15 --no-header --no-annotate

.PHONY: run test test-quick test-wheels test-browsers lint bench load mutants image-test pins test-tools node-version

run: $(VENV)/.run
	$(BIN)/python app.py $(ARGS)

test: test-tools node-version
	node --test tests/player/*.test.js
	$(BIN)/$(PYTEST) $(ARGS)

test-quick: $(VENV)/.dev node-version
	node --test tests/player/*.test.js
	$(BIN)/$(PYTEST) -m "not (browser or cluster or slow)" $(ARGS)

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
	npm run --silent lint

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

test-tools: $(VENV)/.dev
	sh tests/install-tools.sh $(BIN)/python

node-version:
	@node -e 'process.exit(parseInt(process.versions.node) < 26 ? 1 : 0)' \
		|| { echo "Node.js 26 or later is needed, to test and check the browser code." >&2; exit 1; }

$(VENV)/.run: requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 15) and "Python 3.15 or later is needed. Name one: make PYTHON=python3.15")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) -r $<
	@touch $@

$(VENV)/.dev: tests/requirements.txt $(VENV)/.run
	$(INSTALL) -r $<
	@touch $@

node_modules/.installed: package-lock.json | node-version
	npm ci --loglevel=error
	@touch $@

$(VENV)/.bench: benchmarks/requirements.txt $(VENV)/.dev
	$(INSTALL) -r $<
	@touch $@

$(VENV)/.mutants: tests/mutants-requirements.txt $(VENV)/.dev
	$(INSTALL) -r $<
	@touch $@
