# `make demo` and `make test` do all their own set-up. docs/development.md describes every target.

PYTHON ?= python3
# `make test CONDA=` uses a plain virtual environment even where conda exists.
CONDA ?= $(shell command -v micromamba || command -v conda)
EXTRAS := arviz,grid,parquet,test,lint
SOURCES := pyproject.toml CMakeLists.txt benchmarks/timing/bindings.cpp \
  $(shell find cpp python rbridge/python -name __pycache__ -prune -o -type f -print)
CPP_FILES := $(shell find cpp benchmarks -name '*.[ch]pp')
CORES := $(shell getconf _NPROCESSORS_ONLN)

ifeq ($(CONDA),)
  TOOLS := build/venv/.tools
  RUN := PATH="$(CURDIR)/build/venv/bin:$$PATH"
  BUILD := build/pip
else
  TOOLS := .env/.tools
  # Only `run` sets the variables by which rpy2 finds R and CMake finds the compiler.
  RUN := "$(CONDA)" run $(if $(filter conda,$(notdir $(CONDA))),--no-capture-output) \
    -p "$(CURDIR)/.env" env CMAKE_CXX_COMPILER_LAUNCHER=ccache
  BUILD := build/conda
endif

.PHONY: demo env test test-python test-r test-cpp test-packaging lint tidy format clean

demo: .venv/.installed
	.venv/bin/longwave demo

.venv/.installed: $(SOURCES)
	@$(CHECK_PYTHON)
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --disable-pip-version-check .
	@touch $@

CHECK_PYTHON = $(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit( \
  "longwave needs Python 3.11 or later; name one, as in: make PYTHON=python3.12")'

.env/.tools: environment.yml
	rm -rf .env build/conda
	"$(CONDA)" env create --yes --quiet -p "$(CURDIR)/.env" -f environment.yml
	@touch $@

build/venv/.tools:
	@$(CHECK_PYTHON)
	$(PYTHON) -m venv build/venv
	$(RUN) python -m pip install --quiet --upgrade pip scikit-build-core pybind11 cmeel-eigen cmake ninja
	@touch $@

$(BUILD)/.installed: $(TOOLS) $(SOURCES)
	$(RUN) python -m pip install --quiet --no-build-isolation -Cbuild-dir=$(BUILD)/release \
	  -Ccmake.define.LONGWAVE_BENCHMARKS=ON --editable ".[$(EXTRAS)]"
	@touch $@

env: $(BUILD)/.installed

test: test-python test-r test-cpp
ifeq ($(CONDA),)
	@echo "Skipped the R package's tests and the cross-checks that call R: install micromamba or conda to run them."
endif

test-python: env
	$(RUN) python -m pytest $(PYTEST_ARGS)

ifeq ($(CONDA),)
test-r:
	@test -z "$$CI" || { echo "CI must test the R package, which needs micromamba or conda."; exit 1; }
else
test-r: env
	$(RUN) RETICULATE_PYTHON="$(CURDIR)/.env/bin/python" Rscript rbridge/check.R $(BUILD)/r
endif

test-cpp: $(TOOLS)
	$(RUN) sh -c 'cmake -S . -B $(BUILD)/sanitized -G Ninja --log-level=WARNING \
	  -DLONGWAVE_PYTHON=OFF -DLONGWAVE_TESTS=ON -DLONGWAVE_SANITIZE=ON \
	  -DCMAKE_PREFIX_PATH="$$(python -c "import site; print(site.getsitepackages()[0])")"'
	$(RUN) cmake --build $(BUILD)/sanitized --parallel $(CORES) -- --quiet
	$(RUN) ctest --test-dir $(BUILD)/sanitized --output-on-failure --no-tests=error

test-packaging: env
	$(RUN) bash .ci/packaging

lint: env
	$(RUN) ruff check
	$(RUN) ruff format --check
	$(RUN) mypy
	$(RUN) lint-imports --no-cache
	@$(RUN) clang-format --dry-run --Werror $(CPP_FILES)

tidy: env
	ls $(BUILD)/release/CMakeFiles/*.dir/Unity/*.cxx | $(RUN) xargs -n 1 -P $(CORES) \
	  clang-tidy --quiet -p $(BUILD)/release

format: env
	$(RUN) ruff check --fix-only
	$(RUN) ruff format
	@$(RUN) clang-format -i $(CPP_FILES)

clean:
	rm -rf build .env .venv
