# The long run of test/soak. `make test` runs a short slice of it.

.PHONY: soak

# Without a child process there is no time limit either.
soak: $(BUILD)/test/soak/test_soak ## check random cells, UEs and mishaps for TTIS=1200000 from SEED=1
	@CK_FORK=no SOAK_TTIS=$(or $(TTIS),1200000) SOAK_SEED=$(or $(SEED),1) $<
