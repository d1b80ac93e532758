# The link benchmark: the library's public API against the simulator's channels and UEs.

LINK_BENCH := $(BUILD)/bench/link
SEED ?= 1

$(LINK_BENCH): $(call objects_of,$(wildcard bench/link*.c)) $(TOOL_ARCHIVE) $(LIB_STATIC)
	$(call say,LINK,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(YAML_LIBS) $(CORE_LIBS) -o $@

.PHONY: bench-link

bench-link: ## compare the link adapter with tuned baselines; SEED=n picks the channels, CQI_TRACES=folder plays those
	@scripts/need-packages build
	@$(MAKE) -j$(JOBS) $(LINK_BENCH)
	$(Q)$(LINK_BENCH) '$(SEED)' $(LINK_BENCH).json $(if $(CQI_TRACES),'$(CQI_TRACES)')
