.PHONY: bench

bench: $(LCDCOSIM) need-cargo need-verilator need-python need-slang ## Measure speed against a bare Verilator loop and cocotb: PARTS= BASELINE=
	$(CARGO) run --release --locked --package lcdcosim-bench -- $(PARTS)
