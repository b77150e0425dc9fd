PYTHON ?= python3
BIN := .venv/bin

.PHONY: book pdf test test-installs test-processor lint bench pins

book: .venv/book-installed
	$(BIN)/seir-book build

# The site, with the whole book as _build/html/book.pdf. It needs Chromium or Chrome.
pdf: .venv/book-installed
	$(BIN)/seir-book build --pdf

test: .venv/tests-installed
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

# Installs the book into new environments, so it needs the network.
test-installs: .venv/tests-installed
	$(BIN)/pytest --numprocesses 2 -m installs

# Runs the chapters that search and sample as an older processor would, and compares them with the book.
test-processor: book .venv/tests-installed
	$(BIN)/pytest --numprocesses 2 -m processor

lint: .venv/tests-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	cd book/explorer && npx --yes @biomejs/biome@2.2.4 ci .

# PUBLIC_FILES names the folder of the forecast benchmark: see book/performance.md.
PUBLIC_FILES ?= ../shared/public-files
bench: .venv/bench-installed .venv/tests-installed
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/flows.py
	$(BIN)/python benchmarks/posterior.py
	$(BIN)/python benchmarks/waiting.py
	$(BIN)/python benchmarks/reading.py
	$(BIN)/python benchmarks/forecast_skill.py "$(PUBLIC_FILES)"
	$(BIN)/python benchmarks/r_and_care.py "$(PUBLIC_FILES)"
	$(BIN)/python benchmarks/track_record.py "$(PUBLIC_FILES)"
	$(BIN)/python benchmarks/epiestim.py
	$(BIN)/python benchmarks/flusight.py "$(PUBLIC_FILES)"
	$(BIN)/python benchmarks/outbreaks.py "$(PUBLIC_FILES)"
	$(BIN)/python benchmarks/constants.py "$(PUBLIC_FILES)"

# Pins the versions anew, for Python 3.11 and later on any system. Needs uv.
PIN := uv pip compile --quiet --universal --fork-strategy fewest --python-version 3.11 --no-header --no-annotate
pins:
	$(PIN) pyproject.toml --output-file requirements.txt
	$(PIN) pyproject.toml --extra dev --constraint requirements.txt --output-file tests/requirements.txt

.venv/book-installed: requirements.txt pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.txt -e .
	touch $@

.venv/tests-installed: .venv/book-installed tests/requirements.txt
	$(BIN)/pip install --quiet -r tests/requirements.txt
	touch $@

.venv/bench-installed: .venv/book-installed
	$(BIN)/pip install --quiet --only-binary heyoka -c requirements.txt -e ".[bench]"
	touch $@
