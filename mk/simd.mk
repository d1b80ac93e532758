# Only the copies of each kernels.c may use more than the baseline instruction set.

ISA_avx2   := -mavx2
ISA_avx512 := -mavx512f -mavx512vl -mavx512bw -mavx512dq -mprefer-vector-width=512

define kernels_for
$$(BUILD)/obj/%/kernels-$(1).o: %/kernels.c
	$$(call say,CC,"$$< ($(1))")
	@mkdir -p $$(@D)
	$$(Q)$$(COMPILE) -DSIMD_PATH=$(1) $$(ISA_$(1)) -c $$< -o $$@
endef
$(foreach path,$(SIMD_PATHS),$(eval $(call kernels_for,$(path))))

# At -O2, GCC vectorises few loops from version 12 on, and none before.
$(call objects_of,$(KERNEL_SOURCES) $(call sources_in,src/link)) $(KERNEL_OBJECTS): \
    LOCAL_CFLAGS = -ftree-vectorize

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
