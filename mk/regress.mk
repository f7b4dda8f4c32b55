# The whole regression, its parts, and the tests of its reports and of Slurm.

MUTANTS ?= 500

if_bundled = $(if $(value RTL),,$(1))
simulate = $(LCDCOSIM) $(1) $(call quote,$(value CHIP)) $(RUN_OPTIONS) $(RTL_OPTIONS)
COVER = $(call simulate,cover) $(call if_bundled,--min-lines 100)

.PHONY: regress cover merge test-slurm need-slurm need-xmllint

# A part that fails does not stop the next. Ctrl-C does.
regress: need-verilator need-slang need-icarus $(LCDCOSIM) ## Sign a design off, as for verify: MUTANTS= WAIVERS= PROOF_TIME= SKIP=
	@trap 'exit 130' INT; failed=; \
	$(call simulate,signoff) --mutants $(call quote,$(MUTANTS)) $(call option,--waivers,WAIVERS) \
		$(call option,--proof-time,PROOF_TIME) $(call option,--skip,SKIP) -- $(VERIFY_OPTIONS) $(ARGS) \
		|| failed="$$failed signoff"; \
	$(call if_bundled,$(if $(filter all,$(CHIP)),$(submake) audit-prover || failed="$$failed audit-prover";)) \
	$(call if_bundled,$(submake) formal || failed="$$failed formal";) \
	[ -z "$$failed" ] || { echo "regress FAILED in:$$failed" >&2; exit 1; }; \
	echo 'regress passed'

# Under its own name, make would run the whole recipe above even with -n.
submake = $(MAKE) --no-print-directory

cover: need-verilator $(LCDCOSIM) ## Measure line and toggle coverage, as for verify
	$(COVER) $(ARGS)

merge: $(LCDCOSIM) ## Join the results of `make verify SHARD=I/N`: SHARDS='DIR...' OUT=
	$(LCDCOSIM) merge $(or $(value SHARDS),$(call quote,$(or $(value OUT),out))) $(call option,--out,OUT) $(ARGS)

test-others: test-slurm

test-slurm: need-slurm need-python need-verilator tested-command ## Start a private Slurm, test --slurm on it, and stop it
	LCDCOSIM=$(call quote,$(TESTED_COMMAND)) LCDCOSIM_CACHE="$$(realpath -m $(call quote,$(CARGO_TARGET))/tmp/cache)" \
		$(VENV)/bin/python -B -m pytest tests/slurm

need-slurm:
	@scripts/slurm-install.sh

test-rust: need-xmllint

need-xmllint:
	@$(NEED) xmllint libxml2-utils
