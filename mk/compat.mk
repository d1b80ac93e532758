# What a release promises, and the checks that hold later ones to it: docs/install.md.

ABI_RECORD  := test/compat/abi
FROZEN_SETS := $(wildcard test/compat/[0-9]*)

# The allocator is installed as an archive, which abidw cannot read.
$(BUILD)/obj/libltecsi-jemalloc.so: $(call objects_of,$(call sources_in,src/jemalloc))
	$(Q)$(CC) -shared $(CFLAGS) $(LDFLAGS) $^ $(JEMALLOC_LIBS) -o $@

.PHONY: abi test-abi freeze test-compat

abi: ABI_ACTION = record
test-abi: ABI_ACTION = check

abi: ## record the ABI, unless it breaks the one on record
test-abi: ## fail on any incompatible change to the ABI on record
abi test-abi: $(LIB_SHARED) $(BUILD)/obj/libltecsi-jemalloc.so
	@scripts/need-packages abi
	$(Q)$(call settings,CC) scripts/abi $(ABI_ACTION) $(ABI_RECORD) include $^

FREEZER = $(call settings,BUILD CC) scripts/frozen-set

freeze: all ## keep today's examples and scenarios, with their results, under test/compat
	@scripts/need-packages test
	$(Q)$(FREEZER) make test/compat/$(basename $(VERSION))

test-compat: all ## check that the examples and scenarios of earlier releases still work
	@scripts/need-packages test
	$(Q)$(FREEZER) check $(FROZEN_SETS)
