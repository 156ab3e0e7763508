BIN := .venv/bin

.PHONY: figures serve test bench references install

figures: install
	$(BIN)/finjoint reproduce

serve:
	@bash tools/setup.sh web
	$(BIN)/finjoint serve

install:
	@bash tools/setup.sh

test:
	@bash tools/setup.sh test,web
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -q -n 2 --dist worksteal

bench:
	@bash tools/setup.sh bench
	$(BIN)/python benchmarks/run.py

# make references NAMES="sound hot" does only those; WRITE=yes stores the answers.
references:
	@bash tools/setup.sh bench
	$(BIN)/python benchmarks/references.py $(NAMES) $(if $(filter yes,$(WRITE)),--write)
