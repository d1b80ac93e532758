# libFuzzer on the targets of test/fuzz. `make test` replays test/fuzz/inputs without it.

FUZZ_CC      ?= clang
FUZZ_BUILD   := $(BUILD)/fuzz
FUZZ_TARGETS ?= decoder api scenario import
FUZZ_SECONDS ?= 600
FUZZ_CFLAGS   = -O1 -gline-tables-only -fno-omit-frame-pointer -fsanitize=fuzzer-no-link $(SANITIZERS)

# The targets that read files get them from memory, so that no input can name a real one.
FILES_FROM_MEMORY := -Wl,--wrap=fopen

$(BUILD)/test/fuzz/test_inputs: LOCAL_LIBS = $(FILES_FROM_MEMORY)

FUZZER_SOURCES := $(filter-out test/fuzz/test_%,$(wildcard test/fuzz/*.c)) test/support/ledger.c \
    $(wildcard test/support/random*.c)

$(BUILD)/fuzzer: $(call objects_of,$(FUZZER_SOURCES)) $(TOOL_ARCHIVE) $(BUILD)/obj/core.a
	$(call say,LINK,$@)
	$(Q)$(CC) $(CFLAGS) -fsanitize=fuzzer $(LDFLAGS) $^ $(FILES_FROM_MEMORY) $(YAML_LIBS) \
	    $(CORE_LIBS) -o $@

.PHONY: fuzz

fuzz: ## run libFuzzer for FUZZ_SECONDS=600 of CPU time on each of FUZZ_TARGETS (decoder api scenario import)
	@scripts/need-packages build test fuzz
	@$(MAKE) -j$(JOBS) $(FUZZ_BUILD)/fuzzer BUILD=$(FUZZ_BUILD) CC='$(FUZZ_CC)' \
	    CFLAGS='$(FUZZ_CFLAGS)'
	@for target in $(FUZZ_TARGETS); do \
	    test/fuzz/run.sh $(FUZZ_BUILD) $$target $(FUZZ_SECONDS) $(FUZZ_FLAGS) || exit; \
	done

# This test stands between the loader and its memory, and libyaml's if there is a static one.
WRAPPED := malloc calloc realloc strdup free arena_allocate arena_copy_text
$(BUILD)/test/scenario/test_no_memory: LOCAL_LIBS = $(WRAPPED:%=-Wl,--wrap=%)
$(BUILD)/test/scenario/test_no_memory: YAML_LIBS := \
    $(or $(wildcard $(shell $(CC) -print-file-name=libyaml.a)),$(YAML_LIBS))
