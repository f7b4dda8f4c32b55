# `make help` lists the targets. Each area keeps its own in mk/.

.DEFAULT_GOAL := help
.DELETE_ON_ERROR:

CHIP ?= all
CARGO ?= cargo
VERILATOR ?= verilator
PYTHON ?= python3
export VERILATOR NO_INSTALL

LCDCOSIM := build/lcdcosim
VENV := build/venv
CARGO_TARGET := $(or $(CARGO_TARGET_DIR),target)
RUST_SOURCES := $(wildcard Cargo.*) $(shell find src crates -type f)
# The command as the Rust tests build it. The other tests use it too, and so need no release build.
TESTED_COMMAND := $(CARGO_TARGET)/debug/lcdcosim

# Makes one shell word of any text.
quote = '$(subst ','\'',$(1))'

.PHONY: help build test test-others tested-command test-rust lint lint-rust clean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "  %-14s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)
	@echo 'Missing tools are installed with apt-get and pip; NO_INSTALL=1 opts out.'

build: $(LCDCOSIM) ## Build the command as build/lcdcosim

# In a checkout the command reads rtl/ and seeds/ as they are, so an edit there rebuilds nothing.
# Cargo is asked for only when there is something to build, so that `sudo make install` needs none.
$(LCDCOSIM): $(RUST_SOURCES)
	@$(MAKE) --no-print-directory need-cargo need-cxx
	$(CARGO) build --release --locked --bin lcdcosim
	@mkdir -p build
	@cp $(call quote,$(CARGO_TARGET)/release/lcdcosim) $@.$$$$ && mv -f $@.$$$$ $@

# Most of the other tests use one core, so they run beside the Rust ones.
test: tested-command need-verilator need-python ## Run the tests, but for the long ones
	@$(MAKE) --no-print-directory -j2 test-rust.in-turn test-others.in-turn

%.in-turn:
	@$(MAKE) --no-print-directory -j1 $*

test-others: formal

test-sweeps: synth

tested-command: need-cargo need-cxx
	$(CARGO) test --locked --workspace --no-run --test datasheets

test-rust: need-cargo need-verilator ## Run the Rust tests alone
	$(CARGO) test --locked --workspace --no-fail-fast

lint: lint-rust lint-rtl ## Run every linter and type checker

lint-rust: need-cargo need-cxx
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets --features capi -- -D warnings
	$(CARGO) clippy --locked --no-default-features -- -D warnings
	$(CARGO) clippy --locked --no-default-features --features lockstep -- -D warnings
	RUSTDOCFLAGS='-D warnings -D missing_docs' $(CARGO) doc --locked --no-deps --lib --workspace

clean: ## Remove everything that was built or written
	rm -rf build out
	$(CARGO) clean

include $(sort $(wildcard mk/*.mk))
