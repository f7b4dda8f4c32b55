.PHONY: bench lint-bench

bench: $(LCDCOSIM) need-cargo need-verilator need-python ## Measure speed against a bare Verilator loop and cocotb: PARTS=
	$(CARGO) run --release --locked --package lcdcosim-bench -- $(PARTS)

lint: lint-bench

lint-bench: need-verilator
	$(RTL_LINT) tb/bench/ks0678_fast.sv
