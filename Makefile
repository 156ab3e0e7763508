BIN := .venv/bin

.PHONY: figures test bench install

figures: install
	$(BIN)/finjoint reproduce

install:
	@bash tools/setup.sh

test:
	@bash tools/setup.sh test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -q -n 2 --dist worksteal

bench:
	@bash tools/setup.sh bench
	$(BIN)/python benchmarks/run.py
