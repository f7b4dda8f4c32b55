# Lint, synthesis and proofs of the bundled SystemVerilog.

RTL_ALL_CHIPS := $(basename $(notdir $(wildcard rtl/*.sv)))
RTL_LINT = $(VERILATOR) --lint-only -Wall
# The harnesses record por_n at every step, to state when it may change.
RTL_LINT_PROOF = $(RTL_LINT) -Wno-SYNCASYNCNET -y formal formal/line_witness.sv

# The blank line makes each use a recipe line of its own, so make stops at the first failure.
define rtl_lint_chip
$(RTL_LINT) --top-module $(1) rtl/$(1).sv $(wildcard rtl/common/*.sv rtl/$(1)/*.sv)

endef

.PHONY: lint-rtl synth formal

lint-rtl: need-verilator ## Lint the chips, the reference RTL, the example controller and the proof harnesses
	$(foreach chip,$(RTL_ALL_CHIPS),$(call rtl_lint_chip,$(chip)))
	$(RTL_LINT) --top-module lcdcosim_token_driver $(wildcard rtl/reference/*.sv)
	$(RTL_LINT) --top-module lcdcosim_shift_driver $(wildcard rtl/reference/*.sv)
	$(RTL_LINT) tb/controller/timing_controller.sv
	$(RTL_LINT_PROOF) -y rtl/common
	$(RTL_LINT_PROOF) -y rtl/tp6410 -DTP6410

synth: need-yosys ## Synthesize CHIP with Yosys, refuse latches, and print its size
	scripts/synth.sh $(CHIP)

formal: need-yosys ## Prove the shift register and enable chain, and check that broken ones fail
	formal/prove.sh
