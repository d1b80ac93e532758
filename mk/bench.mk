# The latency benchmark: docs/performance.md.

LATENCY_BENCH := $(BUILD)/bench/latency

# Only its decoding part uses more than the public calls.
$(LATENCY_BENCH): $(call objects_of,$(wildcard bench/latency*.c)) $(TOOL_ARCHIVE) $(LIB_JEMALLOC) \
    $(BUILD)/obj/core.a
	$(call say,LINK,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(YAML_LIBS) $(JEMALLOC_LIBS) $(CORE_LIBS) -ldl -o $@

.PHONY: bench bench-instructions

bench: ## install what is missing, and time whole TTIs for 1 to 4096 UEs
	@scripts/need-packages build
	@$(MAKE) -j$(JOBS) $(LATENCY_BENCH)
	$(Q)$(LATENCY_BENCH) bench/decoding.yaml $(LATENCY_BENCH).json

bench-instructions: ## install what is missing, and count the instructions of each TTI
	@scripts/need-packages build profile
	@$(MAKE) -j$(JOBS) $(LATENCY_BENCH)
	$(Q)bench/instructions.sh $(LATENCY_BENCH)
