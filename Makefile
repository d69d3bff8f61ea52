PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: run test test-lowest figures bench openapi

# make run ARGS="--port 9000 --workers 2"
run: .venv/has-service
	$(BIN)/mimocorr serve $(ARGS)

test: .venv/has-test
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 $(ARGS)

# The same tests, with each dependency at the lowest version that pyproject.toml allows.
test-lowest:
	$(PYTHON) -m venv build/lowest
	sed -n '/^dependencies/,/^]/s/^ *"\(.*\)>=\(.*\)",$$/\1==\2/p' pyproject.toml > build/lowest/pins.txt
	build/lowest/bin/python -m pip install --quiet --constraint build/lowest/pins.txt --editable '.[test]' --editable clients/python
	build/lowest/bin/python -m pytest -q -n auto --maxprocesses 4 $(ARGS)

figures: .venv/has-examples
	$(BIN)/python examples/paper/redraw.py $(ARGS)

bench: .venv/has-test .venv/has-examples
	$(BIN)/python -m benchmarks $(ARGS)

openapi: .venv/has-service
	$(BIN)/mimocorr openapi > docs/openapi.json
	$(BIN)/python clients/python/generate.py docs/openapi.json clients/python/mimocorr

.venv/has-service: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "mimocorr needs Python 3.11 or later: make PYTHON=python3.12 ...")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(INSTALL) .
	touch $@

.venv/has-%: .venv/has-service
	$(INSTALL) '.[$*]' --editable clients/python
	touch $@
