# `make mutate`. It shares its variables with mk/verify.mk.

MUTATE_OPTIONS = $(call option,--mutants,MUTANTS) $(call option,--cases,CASES) $(call option,--waivers,WAIVERS)

.PHONY: mutate

mutate: need-verilator need-slang $(LCDCOSIM) ## Plant faults and count those found: CHIP= MUTANTS= WAIVERS= RTL= SEED= ARGS=
	$(LCDCOSIM) mutate $(call quote,$(value CHIP)) $(RUN_OPTIONS) $(MUTATE_OPTIONS) $(RTL_OPTIONS) $(ARGS)

test-rust: need-slang
