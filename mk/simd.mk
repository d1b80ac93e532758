# The paths of src/simd. Only their own files may use more than the baseline instruction set.

ifneq ($(findstring x86_64,$(shell $(CC) -dumpmachine)),)
$(BUILD)/obj/src/simd/avx2.o $(BUILD)/obj/tidy/src/simd/avx2.c.ok: ISA = -mavx2
$(BUILD)/obj/src/simd/avx512.o $(BUILD)/obj/tidy/src/simd/avx512.c.ok: \
    ISA = -mavx512f -mavx512vl -mavx512bw -mavx512dq -mprefer-vector-width=512
endif

# At -O2, GCC vectorises few loops from version 12 on, and none before.
$(call objects_of,$(call sources_in,src/simd src/link)): LOCAL_CFLAGS = -ftree-vectorize $(ISA)

$(BUILD)/bench/grants: $(call objects_of,bench/grants.c bench/latency_host.c) $(LIB_STATIC)
	$(call say,LINK,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(CORE_LIBS) -o $@

run/test/simd/test_paths.sh: $(BUILD)/bench/grants

ARM ?= aarch64-linux-gnu

.PHONY: test-emulated

test-emulated: ## on x86-64, compare the grants with those of an ARM and of a CPU without AVX
	@scripts/need-packages build emulated
	@$(MAKE) -j$(JOBS) $(BUILD)/bench/grants
	@$(MAKE) -j$(JOBS) $(BUILD)/arm/bench/grants BUILD=$(BUILD)/arm CC=$(ARM)-gcc AR=$(ARM)-ar \
	    OBJCOPY=$(ARM)-objcopy CFLAGS=-O2 LDFLAGS=-static
	@BUILD=$(BUILD) EMULATED=1 bash test/simd/test_paths.sh
