# The bench and the tools with which tests/check makes real dumps and captures.

.PHONY: need-sigrok need-fst lint-check

lint: lint-check

lint-check: need-verilator
	$(VERILATOR) --lint-only -Wall --timing tests/check/bench.sv tb/controller/timing_controller.sv

test-rust: need-icarus need-sigrok need-fst

need-sigrok:
	@$(NEED) sigrok-cli sigrok-cli

# Verilator's FST writer is compiled against zlib.
need-fst:
	@$(NEED) vcd2fst gtkwave
	@$(NEED) - zlib1g-dev
