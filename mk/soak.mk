# The long runs of test/soak. `make test` runs a short slice of each.

.PHONY: soak soak-long

# Without a child process there is no time limit either.
soak: $(BUILD)/test/soak/test_soak ## check random cells, UEs and mishaps for TTIS=1200000 from SEED=1
	@CK_FORK=no SOAK_TTIS=$(or $(TTIS),1200000) SOAK_SEED=$(or $(SEED),1) $<

soak-long: $(BUILD)/test/soak/test_soak ## check that one eNB keeps its memory flat for TTIS=10000000
	@CK_FORK=no SOAK_LIFE_TTIS=$(or $(TTIS),10000000) $(SEED:%=SOAK_SEED=%) $<
