.PHONY: bench lint-bench

bench: need-cargo need-verilator need-python ## Measure speed against a bare Verilator loop and cocotb: PARTS=
	$(CARGO) bench --locked --bench speed -- $(PARTS)

lint: lint-bench

lint-bench: need-verilator
	$(RTL_LINT) tb/bench/ks0678_fast.sv
