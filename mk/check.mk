# The bench and the tools with which tests/check makes real dumps and captures.

.PHONY: need-sigrok need-fst lint-check

lint: lint-check

lint-check: need-verilator
	$(VERILATOR) --lint-only -Wall --timing tests/check/bench.sv tb/controller/timing_controller.sv
	$(VERILATOR) --lint-only -Wall --timing --timescale 1ns/1ps -y tb/controller tests/check/panel_bench.sv
	for family in hub75 stn epaper 74hc595; do \
	    $(VERILATOR) --lint-only -Wall --timing --timescale 1ns/1ps -y tb/controller \
	        -GFamily=\"$$family\" tb/examples/families/family_tb.sv || exit; \
	done

test-rust: need-icarus need-sigrok need-fst

need-sigrok:
	@$(NEED) sigrok-cli sigrok-cli

# Verilator's FST writer is compiled against zlib.
need-fst:
	@$(NEED) vcd2fst gtkwave
	@$(NEED) - zlib1g-dev
