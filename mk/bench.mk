# The benchmarks. They see the library as a user does: through its public headers and archive.

LATENCY_BENCH := $(BUILD)/bench/latency

$(LATENCY_BENCH): $(call objects_of,$(wildcard bench/latency*.c)) $(LIB_STATIC)
	$(call say,LINK,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(CORE_LIBS) -o $@

.PHONY: bench

bench: $(LATENCY_BENCH) ## time a whole TTI at 16 to 4096 UEs
	$(Q)$(LATENCY_BENCH)
