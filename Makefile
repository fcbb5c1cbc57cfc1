# `make demo` and `make test` do all their own set-up. docs/development.md describes every target.

PYTHON ?= python3
# `make test CONDA=` uses a plain virtual environment even where conda exists.
CONDA ?= $(shell command -v micromamba || command -v conda)
EXTRAS := arviz,grid,parquet,test,lint,docs
VENV := build/venv
SOURCES := pyproject.toml CMakeLists.txt benchmarks/timing/bindings.cpp \
  $(shell find cpp python rbridge/python -name __pycache__ -prune -o -type f -print)
CPP_FILES := $(shell find cpp benchmarks -name '*.[ch]pp')
CORES := $(shell getconf _NPROCESSORS_ONLN)
IN_VENV := PATH="$(CURDIR)/$(VENV)/bin:$$PATH"

ifeq ($(CONDA),)
  TOOLS := $(VENV)/.tools
  RUN := $(IN_VENV)
  BUILD := build/pip
else
  TOOLS := .env/.tools
  # Only `run` sets the variables by which rpy2 finds R and CMake finds the compiler.
  RUN := "$(CONDA)" run $(if $(filter conda,$(notdir $(CONDA))),--no-capture-output) \
    -p "$(CURDIR)/.env" env CMAKE_CXX_COMPILER_LAUNCHER=ccache \
    CCACHE_BASEDIR="$(CURDIR)/cpp:$(CURDIR)/build"
  BUILD := build/conda
endif

.PHONY: demo env test test-python test-r test-cpp test-packaging docs lint lint-workflows tidy \
  format clean test-sanitized test-clang test-arm test-windows test-lowest wheel version

demo: .venv/.installed
	.venv/bin/longwave demo

.venv/.installed: $(SOURCES)
	@$(CHECK_PYTHON)
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --no-compile --disable-pip-version-check .
	@touch $@

CHECK_PYTHON = $(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit( \
  "longwave needs Python 3.11 or later; name one, as in: make PYTHON=python3.12")'

.env/.tools: environment.yml
	rm -rf .env build/conda
	"$(CONDA)" env create --yes --quiet -p "$(CURDIR)/.env" -f environment.yml
	@touch $@

$(VENV)/.tools:
	@$(CHECK_PYTHON)
	$(PYTHON) -m venv $(VENV)
	$(IN_VENV) python -m pip install --quiet --no-compile --upgrade \
	  pip scikit-build-core pybind11 cmeel-eigen cmake ninja
	@touch $@

$(BUILD)/.installed: $(TOOLS) $(SOURCES)
	$(RUN) python -m pip install --quiet --no-compile --no-build-isolation \
	  -Cbuild-dir=$(BUILD)/release -Ccmake.define.LONGWAVE_BENCHMARKS=ON --editable ".[$(EXTRAS)]"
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

# Builds and runs the C++ tests. Takes a prefix for commands, a build folder, CMake's options,
# and for another platform its emulator and the ending of its programs.
define cpp_tests
$(1) sh -c 'cmake -S . -B $(2) -G Ninja --log-level=WARNING \
  -DLONGWAVE_PYTHON=OFF -DLONGWAVE_TESTS=ON $(3) \
  -DCMAKE_PREFIX_PATH="$$(python -c "import site; print(site.getsitepackages()[0])")"'
$(1) cmake --build $(2) --parallel $(CORES) -- --quiet
$(1) $(4) $(2)/cpp/tests/longwave_tests$(5) $(CPP_TEST)
endef

# Under conda, ccache has the core from `env`.
test-cpp: env
	$(call cpp_tests,$(RUN),$(BUILD)/tests,-DCMAKE_BUILD_TYPE=Release)

test-sanitized: $(TOOLS)
	$(call cpp_tests,$(RUN),$(BUILD)/sanitized,-DLONGWAVE_SANITIZE=ON)

test-packaging: env
	$(RUN) bash .ci/packaging $(BUILD)/release

docs: env
	$(RUN) mkdocs build --strict --site-dir build/site

# Stops unless the command $(1) exists. Debian and Ubuntu have it in the packages $(2).
need = @command -v $(1) >/dev/null || \
  { echo "make $@ needs $(1); on Debian or Ubuntu: apt-get install $(2)" >&2; exit 1; }

CLANG ?= clang++
ARM_CXX := aarch64-linux-gnu-g++
WINDOWS_CXX := x86_64-w64-mingw32-g++-posix
IN_WINE := env WINEPREFIX="$(CURDIR)/build/windows/wine" WINEDEBUG=-all wine

test-clang:
	$(call need,$(CLANG),clang)
	$(MAKE) test-python CONDA= CXX=$(CLANG) VENV=build/clang/venv BUILD=build/clang \
	  EXTRAS=arviz,grid,parquet,test SKBUILD_CMAKE_DEFINE=LONGWAVE_TESTS=ON
	build/clang/release/cpp/tests/longwave_tests $(CPP_TEST)

test-arm: $(VENV)/.tools
	$(call need,$(ARM_CXX),g++-aarch64-linux-gnu)
	$(call need,qemu-aarch64,qemu-user)
	$(call cpp_tests,$(IN_VENV),build/arm,-DCMAKE_SYSTEM_NAME=Linux -DCMAKE_CXX_COMPILER=$(ARM_CXX) \
	  -DCMAKE_CXX_FLAGS=-O1 -DCMAKE_EXE_LINKER_FLAGS=-static,qemu-aarch64)

# Fully optimised, since only then does the AVX2 path keep whole vectors on the stack.
test-windows: $(VENV)/.tools
	$(call need,$(WINDOWS_CXX),g++-mingw-w64-x86-64-posix)
	$(call need,wine,wine wine64)
	$(call cpp_tests,$(IN_VENV),build/windows,-DCMAKE_SYSTEM_NAME=Windows \
	  -DCMAKE_CXX_COMPILER=$(WINDOWS_CXX) -DCMAKE_BUILD_TYPE=Release,$(IN_WINE),.exe)

test-lowest: $(TOOLS)
	$(RUN) bash .ci/lowest $(PYTEST_ARGS)

wheel: $(VENV)/.tools
	$(IN_VENV) bash .ci/wheel

VERSION = $(shell sed -n 's/^__version__ = "\(.*\)"/\1/p' python/longwave/__init__.py)

# R and GitHub read these files as they stand, so each needs a copy of the number.
version:
	perl -pi -e 's/^([Vv]ersion:) .*/$$1 $(VERSION)/' CITATION.cff rbridge/longwave/DESCRIPTION

lint: env
	$(RUN) ruff check
	$(RUN) ruff format --check
	$(RUN) mypy
	$(RUN) lint-imports --no-cache
	@$(RUN) clang-format --dry-run --Werror $(CPP_FILES)

lint-workflows: $(TOOLS)
	@$(RUN) sh -c 'command -v actionlint' >/dev/null || \
	  { echo "make $@ needs actionlint, which micromamba or conda would install." >&2; exit 1; }
	$(RUN) actionlint

tidy: env
	ls $(BUILD)/release/CMakeFiles/*.dir/Unity/*.cxx | $(RUN) xargs -n 1 -P $(CORES) \
	  clang-tidy --quiet -p $(BUILD)/release

format: env
	$(RUN) ruff check --fix-only
	$(RUN) ruff format
	@$(RUN) clang-format -i $(CPP_FILES)

clean:
	rm -rf build dist .env .venv
