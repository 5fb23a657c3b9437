# make run    install into .venv, start the service, solve the unitary gas, and go on serving
# make test   install, and run the tests, in JOBS processes; JOBS=0 runs them in this one
# make test-slow   the tests that kill and restart processes, and the longest ones of the page and the docs
# make lint   ruff and mypy
# make stubs  after a quantity or a probe has changed: write what editors see of them

PYTHON ?= python3
PORT ?= 8000
JOBS ?= 2
BIN := .venv/bin

# uv is much faster, but only pip reads pip.conf; so pip takes over where uv finds no index.
# Without bytecode, which PYTHONDONTWRITEBYTECODE would never let Python save, each command starts several times slower.
install = $(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python --editable '$(1)' \
	|| $(BIN)/python -m pip install --quiet --editable '$(1)'

pytest = $(BIN)/python -m pytest --numprocesses $(JOBS) --dist loadfile --no-loadscope-reorder
SLOW := $(foreach name,web_spectra web_solving recovery tutorial local machines unfit_workers broker_troubles \
	store_troubles storage serve celery,api_tests/test_$(name).py)

.PHONY: run test test-slow lint stubs install

run: .venv/installed
	@exec $(BIN)/lwspectra serve --demo --port $(PORT)

# A file's tests share solves, so they stay together, and in their order. Each process starts servers of its own.
test: .venv/installed-test .venv/tried-ana-cont
	@$(BIN)/python -m compileall -q lwcore lwclient lwspectra service worker
	$(pytest) $(SLOW:%=--ignore %)

test-slow: .venv/installed-test
	@$(BIN)/python -m compileall -q lwcore lwclient lwspectra service worker
	$(pytest) $(SLOW)

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

stubs: .venv/installed
	$(BIN)/python packaging/write_stubs.py

install: .venv/installed

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "lwspectra needs Python 3.11 or later: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv

.venv/installed: pyproject.toml | $(BIN)/uv
	@echo "Installing lwspectra into .venv"
	@$(call install,.)
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/uv
	@echo "Installing lwspectra and its $* tools into .venv"
	@$(call install,.[$*])
	@touch $@

# The priors are tested in the real ana_cont. It is built from source, and --no-deps keeps out its GUI.
.venv/tried-ana-cont: .venv/installed-test
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation ana-cont==1.1.2 \
		|| echo "ana_cont could not be built (it needs a C compiler); its tests will be skipped"
	@touch $@
