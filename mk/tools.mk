# Prerequisites that install what a fresh machine lacks.

NEED := scripts/need.sh

.PHONY: need-cargo need-cxx need-verilator need-yosys need-slang need-icarus need-valgrind need-ghdl need-clang need-python

need-cargo:
	@command -v $(CARGO) >/dev/null || { echo 'error: Rust is missing; get it from https://rustup.rs' >&2; exit 2; }

need-cxx:
	@$(NEED) $(firstword $(or $(CXX),g++)) g++

need-verilator: need-cxx
	@$(NEED) $(call quote,$(VERILATOR)) verilator

need-yosys:
	@$(NEED) yosys yosys

# Debian's Yosys brings ABC, but has no slang. The command looks for one that has in its own checkout.
need-slang: need-yosys
	@scripts/need-slang.sh $(call quote,$(PYTHON)) build/yosys

# For a command that was built outside the checkout, under CARGO_TARGET_DIR.
export PATH := $(PATH):$(CURDIR)/build/yosys/bin

need-icarus:
	@$(NEED) iverilog iverilog

need-valgrind:
	@$(NEED) valgrind valgrind

need-ghdl:
	@$(NEED) ghdl ghdl-mcode

need-clang:
	@$(NEED) clang++ clang

test-rust: need-valgrind need-ghdl need-clang

# cocotb, maturin, the Python linters and the newer Verilator.
need-python: $(VENV)/installed

$(VENV)/installed: requirements-dev.txt
	@$(NEED) $(PYTHON) python3 python3-venv libpython3-dev
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || $(NEED) - python3-venv
	@$(PYTHON) -c 'import os, sysconfig as s; os.stat(s.get_path("include") + "/Python.h")' 2>/dev/null || $(NEED) - libpython3-dev
	@[ "$${NO_INSTALL:-0}" = 0 ] || { echo 'error: $(VENV) is missing or stale, and NO_INSTALL is set.' >&2; exit 2; }
	@echo 'Installing requirements-dev.txt into $(VENV) with pip. NO_INSTALL=1 opts out.' >&2
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet --disable-pip-version-check -r requirements-dev.txt
	@touch $@
