# `make prove`, and the long checks of the prover itself. They share their variables with mk/verify.mk.

PROVE = $(LCDCOSIM) prove $(call quote,$(value CHIP)) $(RUN_OPTIONS) $(RTL_OPTIONS) $(call option,--time,PROOF_TIME)
FLAT_DESIGNS = $(addprefix --rtl ,$(wildcard tests/verify/rtl/*.v))
SILICON := tests/verify/silicon
AUDIT_SILICON = $(LCDCOSIM) mutate --mutants 20 --audit-proofs --out build/audit

.PHONY: prove audit-prover test-soundness

prove: need-verilator need-slang $(LCDCOSIM) ## Prove RTL right for every input: CHIP= RTL= TOP= MAP= PROOF_TIME= ARGS=
	$(PROVE) $(ARGS)

# Of 210 mutants a chip, over 200 are killed.
audit-prover: need-verilator need-slang $(LCDCOSIM) ## Check that right designs are proved, and no faulty one
	$(LCDCOSIM) prove all $(FLAT_DESIGNS) --out build/audit
	$(LCDCOSIM) prove all $(FLAT_DESIGNS) --out build/audit -D BLIND
	$(LCDCOSIM) mutate all --mutants 210 --audit-proofs --out build/audit
	$(AUDIT_SILICON) ks0678 -f $(SILICON)/ks_asic/files.f --map $(SILICON)/ks_asic/top.map
	$(AUDIT_SILICON) ks0678 --rtl $(SILICON)/ks_fpga --map $(SILICON)/ks_fpga/emu.map
	$(AUDIT_SILICON) jbt6l77 --rtl $(SILICON)/small/ok_pipe.v
	$(CARGO) test --locked --workspace --lib fault_tests::
	@$(MAKE) --no-print-directory test-soundness

# The ignored tests that guard against a wrong verdict. `make test-sweeps` runs the other ignored ones.
SOUNDNESS_TESTS := fault_tests:: of_more_random each_style_gets proofs::a_fault_on proofs_cover

test-soundness: need-cargo need-verilator need-slang ## Run the long tests that guard against a wrong verdict
	$(CARGO) test --locked --workspace --no-fail-fast --lib --test verify --test mutation -- --ignored $(SOUNDNESS_TESTS)
