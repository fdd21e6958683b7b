# make demo | test [TOPIC=copies] | fuzz [CALLS=n] [MODULES=n] [SEED=n] | lint | benchmark | clean
# make wheel | try-wheel [ARCH=aarch64]
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

# Debian's packages: to build and run the layer, and for the tests' real programs.
BUILD_PACKAGES := gcc libc6-dev libpython3-dev python3-venv libvulkan1
TEST_PACKAGES := $(BUILD_PACKAGES) g++ git cmake python3-dev binutils libvulkan-dev mesa-vulkan-drivers vulkan-tools \
	vulkan-validationlayers glslang-tools vkd3d-demos glmark2-x11 libgl1 libgl1-mesa-dri xvfb xauth chromium \
	libgtest-dev python3-pytest rustc qemu-user

# QUICK=1 is for work on rules: it compiles far less after a change, and gives a slow layer.
ifdef QUICK
export PYVALIDATION_QUICK_BUILD := 1
endif

.PHONY: demo test fuzz lint benchmark wheel try-wheel wheel-tools build build-packages test-packages clean

demo: build
	$(CC) -g -Wall -Wextra -Itools/generated tools/demo/five_pages.c -o build/five_pages -l:libvulkan.so.1
	$(BIN)/pyvalidation run --driver null -- build/five_pages; test $$? = 1

# A few tests take minutes, so an idle worker takes over what waits behind them.
SPREAD := -n auto --dist worksteal
# A row with guards off costs several times as much, as a draw runs hundreds of rules in Python.
ONE_ROW_IN ?= 3

test: test-packages build
	$(BIN)/pytest $(if $(TOPIC),-k '$(TOPIC)',$(SPREAD))
	$(if $(TOPIC),,$(BIN)/pytest $(SPREAD) --sample-owners --one-row-in $(ONE_ROW_IN) --guards off tests/vuids)
	$(if $(TOPIC),,$(BIN)/pytest $(SPREAD) --sample-owners --repeat-handles tests/vuids)

# The layer is built in a copy, with the sanitizers. It reads misaligned structures as the application gives them.
# Optimising the rules too would take longer than it saves.
CALLS ?= 10000000
MUTANTS ?= 6
VOLLEY ?= 500
MODULES ?= 20000
SEED ?= 0
FIRST ?= 0
JOBS ?= $(shell nproc)
SANITIZED := $(CURDIR)/build/sanitized
SANITIZE := -g1 -fsanitize=address,undefined -fno-sanitize=alignment -fno-sanitize-recover=all
SANITIZED_PYTHON = PYTHONPATH='$(SANITIZED)' LD_PRELOAD="$$($(CC) -print-file-name=libasan.so)" \
	ASAN_OPTIONS=detect_leaks=0:abort_on_error=1:malloc_context_size=0:quarantine_size_mb=16 \
	UBSAN_OPTIONS=abort_on_error=1 $(BIN)/python

fuzz: $(VENV)/installed
	rm -rf '$(SANITIZED)' && mkdir -p '$(SANITIZED)/pyvalidation'
	tar -c --exclude=generated layer vuids tools VkLayer_pyvalidation.json | tar -x -C '$(SANITIZED)/pyvalidation'
	PYTHONPATH='$(SANITIZED)' PYVALIDATION_BUILD_CACHE="$${PYVALIDATION_BUILD_CACHE:-build/cache}" CFLAGS='$(SANITIZE)' \
		PYVALIDATION_RULE_CFLAGS=-O0 $(BIN)/python -m pyvalidation.tools.builder
	$(SANITIZED_PYTHON) -m tests.fuzz.modules --modules $(MODULES) --seed $(SEED)
	$(SANITIZED_PYTHON) -m tests.fuzz --calls $(CALLS) --mutants $(MUTANTS) --volley $(VOLLEY) --seed $(SEED) \
		--first $(FIRST) --jobs $(JOBS)

lint: build
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

benchmark: test-packages build
	xvfb-run -a $(BIN)/pyvalidation benchmark

# Zig's C compiler carries the C library of old systems, for each processor. 2.28 is what SPIRV-Tools' wheels need too.
ARCH ?= $(shell uname -m)
DIST ?= dist
WHEEL_TOOLS ?= $(CURDIR)/build/wheel-tools
ZIG_CC := '$(WHEEL_TOOLS)/zig' cc -target $(ARCH)-linux-gnu.2.28 -fno-sanitize=undefined -fno-crash-diagnostics

wheel: wheel-tools
	rm -rf build/wheel '$(DIST)'/*_$(ARCH).whl
	CC="$(ZIG_CC)" CFLAGS=-g0 LDFLAGS='-lunwind -Wl,--strip-debug' \
		'$(WHEEL_TOOLS)/bin/pip' wheel --quiet --no-deps --wheel-dir build/wheel .
	PATH='$(WHEEL_TOOLS)/bin':"$$PATH" auditwheel repair --wheel-dir '$(DIST)' build/wheel/*.whl

try-wheel: wheel-tools
	sh tools/try-wheel.sh '$(DIST)'/*_$(ARCH).whl $(ARCH) '$(PYTHON)' $(ZIG_CC)

wheel-tools: build-packages
	test -e '$(WHEEL_TOOLS)/bin/pip' || $(PYTHON) -m venv '$(WHEEL_TOOLS)'
	'$(WHEEL_TOOLS)/bin/pip' install --quiet 'auditwheel>=6.8' patchelf 'ziglang~=0.17.1'
	cd '$(WHEEL_TOOLS)' && ln -sf lib/python*/site-packages/ziglang/zig zig

build: $(VENV)/installed
	$(BIN)/python -m pyvalidation.tools.builder

$(VENV)/installed: pyproject.toml | build-packages
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

build-packages:
	@sh tools/install-packages.sh $(BUILD_PACKAGES)

test-packages:
	@sh tools/install-packages.sh $(TEST_PACKAGES)

clean:
	git clean -Xdf
