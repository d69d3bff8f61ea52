PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: run test test-lowest figures bench openapi redis

# make run ARGS="--port 9000 --workers 2"
run: .venv/has-service
	$(BIN)/mimocorr serve $(ARGS)

test: .venv/has-test redis
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist worksteal $(ARGS)

# The same tests, with each dependency at the lowest version that pyproject.toml allows.
test-lowest: redis
	$(PYTHON) -m venv build/lowest
	sed -n '/^dependencies/,/^]/s/^ *"\([a-z0-9-]*\).*>=\(.*\)",$$/\1==\2/p' pyproject.toml > build/lowest/pins.txt
	build/lowest/bin/python -m pip install --quiet --constraint build/lowest/pins.txt --editable '.[test]'
	build/lowest/bin/python -m pytest -q -n auto --maxprocesses 4 --dist worksteal $(ARGS)

figures: .venv/has-examples
	$(BIN)/python examples/paper/redraw.py $(ARGS)

bench: .venv/has-test .venv/has-examples redis
	$(BIN)/python -m benchmarks $(ARGS)

openapi: .venv/has-service
	$(BIN)/mimocorr openapi > docs/openapi.json
	$(BIN)/python clients/python/generate.py docs/openapi.json clients/python/mimocorr

# The tests start a Redis of their own. A machine that has none, but has micromamba, gets conda-forge's.
redis:
	@command -v redis-server >/dev/null || command -v valkey-server >/dev/null || test -x build/redis/bin/redis-server \
	|| micromamba create --quiet --yes --prefix "$(CURDIR)/build/redis" --override-channels --channel conda-forge redis-server \
	|| echo "No redis-server: the tests that need it will fail. Install it, on Debian with: apt install redis-server"

.venv/has-service: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "mimocorr needs Python 3.11 or later: make PYTHON=python3.12 ...")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(INSTALL) .
	touch $@

.venv/has-%: .venv/has-service
	$(INSTALL) '.[$*]'
	touch $@
