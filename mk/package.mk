# What users install: the files under PREFIX, and the two wheels.

PREFIX ?= /usr/local

COMMAND_WHEEL := build/wheel/command-built
# `make c-library` and then `sudo make install` must work, though root may have no Rust.
INSTALLED_COMMAND := $(if $(or $(wildcard $(LCDCOSIM)),$(shell command -v $(CARGO))),$(LCDCOSIM))

.PHONY: install wheel test-installed test-packages lint-packages

install: $(INSTALLED_COMMAND) build/lib/liblcdcosim.so ## Install the command, C libraries, header and DPI models under PREFIX
	@scripts/install.sh build/lib $(call quote,$(PREFIX)) $(call quote,$(DESTDIR)) $(INSTALLED_COMMAND)

wheel: $(BINDINGS_WHEEL) $(COMMAND_WHEEL) ## Build the wheels of the Python package and of the command in build/wheel

# The command carries rtl/ and seeds/.
$(COMMAND_WHEEL): $(RUST_SOURCES) $(shell find rtl seeds command-wheel -type f) | need-cargo need-cxx need-python
	rm -f $(@D)/lcdcosim_cli-*.whl
	cd command-wheel && ../$(VENV)/bin/maturin build --release --locked --out ../$(@D)
	@touch $@

lint: lint-packages

# A crate that is checked alone gets no feature from its neighbours, as in its package. Building the
# packages themselves takes six minutes, and is left to `make test-sweeps`.
lint-packages: need-cargo need-cxx
	$(CARGO) package --locked --workspace --allow-dirty --no-verify --quiet
	for crate in $(filter-out bench,$(notdir $(wildcard crates/*))); do \
	    $(CARGO) check --locked --quiet --package lcdcosim-$$crate || exit; done

test-packages: need-cargo need-cxx ## Package every crate, and build each from its package
	CARGO_PROFILE_DEV_DEBUG=false $(CARGO) package --locked --workspace --allow-dirty

test-sweeps: test-installed test-packages

test-installed: need-cargo need-cxx need-python ## Install the command's wheel from a copy of the sources, and run it with no Rust
	CARGO=$(call quote,$(CARGO)) tests/verify/installed.sh $(call quote,$(CARGO_TARGET)) $(VENV)
