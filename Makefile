# Every target sets up what it needs in .venv. PYTHON names an interpreter, 3.11 or newer.
ifeq ($(OS),Windows_NT)
PYTHON ?= python
BIN := .venv/Scripts
else
PYTHON ?= python3
BIN := .venv/bin
endif
FOLDERS := core mechanisms stressfields solver validation

.PHONY: demo test lint generate bench docs

demo: .venv/product
	@mkdir -p build
	$(BIN)/fcloc bracket examples/cube.toml --plot build/cube.png
	@echo "The picture is build/cube.png."

test: lint
	$(BIN)/pytest -n 2 --dist loadfile

# mypy cannot follow package-dir, so it reads a tree of links that has the installed layout.
lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@rm -rf build/typing && mkdir -p build/typing/fcloc
	@ln -s $(addprefix ../../../,$(wildcard app/*) $(FOLDERS)) build/typing/fcloc
	MYPYPATH=build/typing $(BIN)/mypy -p fcloc

generate: .venv/tools
	$(BIN)/python -m fcloc.mechanisms.symbolic.generate

bench: .venv/tools
	$(BIN)/python benchmarks/run.py $(ONLY)

docs: .venv/tools
	$(BIN)/python benchmarks/make_docs.py $(ONLY)

.venv/product: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/tools: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[cluster,dev]"
	@touch $@ .venv/product
