# Needs Python 3.11 or newer with its headers, make, and a C compiler.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST := $(BIN)/python -m pytest --numprocesses auto --dist worksteal --ignore tests/realtime
PACKAGES := railway hal onboard wayside firmware_sim hil
# The tests build the AVR port and the emulator, with the same warnings.
C_FILES := $(shell find $(PACKAGES) -name '*.c' -not -path '*/avr/*' -not -path '*/_emulator/*')
C_HEADERS := $(shell find $(PACKAGES) -name '*.h')
C_WARNINGS := -std=c11 -O2 -Wall -Wextra -Wconversion -Wshadow -Wpedantic -Werror

.PHONY: demo test check spot-check samples test-long coverage mutants fuzz proofs lint install clean

demo: $(VENV)/.base
	$(BIN)/railrig run examples/metro.toml --out runs/demo

test: install
	$(PYTEST) -m "not long"

# More tests, the proofs, and a seeded sample of each check that takes an hour.
# The tests in real time have the machine to themselves.
check: $(VENV)/.checks
	$(PYTEST) -m long tests/aarch64 tests/hil/conform -k "not never_moves"
	$(BIN)/python -m pytest --numprocesses 2 tests/realtime
	$(BIN)/python -m checks.vital
	$(MAKE) --jobs 2 --output-sync spot-check samples
	$(BIN)/python -m benchmarks.throughput

spot-check: $(VENV)/.checks
	$(BIN)/python -m checks.mutants.spot

samples: $(VENV)/.checks
	$(BIN)/python -m checks.vital --planted ranges-polyline misra
	$(BIN)/python -m checks.fuzz -verbosity=0 -runs=3000
	$(BIN)/python -m checks.fuzz files -verbosity=0 -runs=300
	rm -rf build/campaign
	$(BIN)/railrig campaign --runs 12 --seed 46 --no-shrink --out build/campaign

test-long: install
	$(PYTEST) --hypothesis-profile long -m "hypothesis or long"

coverage: $(VENV)/.tools
	$(BIN)/coverage erase
	$(BIN)/coverage run -m pytest --numprocesses auto tests/onboard tests/wayside tests/hil \
		tests/properties/test_wayside.py tests/properties/test_decoders.py \
		tests/properties/test_system.py::test_a_hard_case_breaks_no_rule -m "not long" \
		--ignore tests/hil/test_acceptance.py --ignore tests/hil/campaign
	$(BIN)/coverage run -m pytest tests/realtime/test_programs.py
	$(BIN)/coverage combine --quiet
	$(BIN)/coverage json --quiet -o - | $(BIN)/python -m checks.branches

mutants: $(VENV)/.tools
	$(BIN)/python -m checks.mutants
	$(BIN)/python -m checks.vital --planted

fuzz: $(VENV)/.checks
	$(BIN)/python -m checks.fuzz -verbosity=0
	$(BIN)/python -m checks.fuzz files -verbosity=0

proofs: install
	$(BIN)/python -m checks.vital

lint: $(VENV)/.tools
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	for file in $(C_FILES); do $(CC) $(C_WARNINGS) -I. -c $$file -o /dev/null || exit 1; done

install: $(VENV)/.installed

clean:
	rm -rf $(VENV) build dist *.egg-info */_native.*.so

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

SOURCES := setup.cfg native_build.py $(C_FILES) $(C_HEADERS)

$(VENV)/.base: $(SOURCES) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.installed: $(SOURCES) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[test]'
	touch $@ $(VENV)/.base

$(VENV)/.tools: $(SOURCES) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[test,dev]'
	touch $@ $(VENV)/.installed $(VENV)/.base

$(VENV)/.checks: $(SOURCES) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[test,dev,fuzz,benchmark]'
	touch $@ $(VENV)/.tools $(VENV)/.installed $(VENV)/.base
