# Each test/<folder>/test_<name>.c is one Check program, and each test_<name>.sh one script that
# gets the build folder as $BUILD. Other C files under test/ are helpers that any program may use.
# Those in test/shared/ compare with outside data in $SHARED, and are not part of `make test`.

CHECK_CFLAGS = $(shell $(PKG_CONFIG) --cflags check 2>/dev/null)
CHECK_LIBS   = $(shell $(PKG_CONFIG) --libs check 2>/dev/null || echo -lcheck)

TEST_SOURCES   := $(sort $(wildcard test/*/test_*.c))
TEST_SCRIPTS   := $(sort $(wildcard test/*/test_*.sh))
HELPER_SOURCES := $(filter-out $(TEST_SOURCES),$(wildcard test/*/*.c))

ALL_RUNS    := $(TEST_SOURCES:%.c=run/%) $(TEST_SCRIPTS:%=run/%)
SHARED_RUNS := $(filter run/test/shared/%,$(ALL_RUNS))
OWN_RUNS    := $(filter-out $(SHARED_RUNS),$(ALL_RUNS))

$(BUILD)/obj/test/%.o: STRICT =
$(BUILD)/obj/test/%.o: LOCAL_CFLAGS = -Itest $(CHECK_CFLAGS) $(YAML_CFLAGS)

# Unlike libltecsi.a, this archive leaves the internal functions visible.
$(BUILD)/obj/core.a: $(CORE_OBJECTS)
$(BUILD)/obj/helpers.a: $(call objects_of,$(HELPER_SOURCES))

$(BUILD)/test/%: $(BUILD)/obj/test/%.o $(BUILD)/obj/helpers.a $(TOOL_ARCHIVE) $(BUILD)/obj/core.a
	@mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(CHECK_LIBS) $(YAML_LIBS) $(LOCAL_LIBS) $(CORE_LIBS) -o $@

$(BUILD)/test/jemalloc/test_arena: $(LIB_JEMALLOC)
$(BUILD)/test/jemalloc/test_arena: LOCAL_LIBS = $(JEMALLOC_LIBS)

TEST_ENVIRONMENT = BUILD=$(BUILD) SHARED=$(SHARED)

.PHONY: check test-shared test-sanitized test-threads $(ALL_RUNS)

$(TEST_SOURCES:%.c=run/%): run/%: $(BUILD)/%
	@$(TEST_ENVIRONMENT) $<

$(TEST_SCRIPTS:%=run/%): run/%: % all
	@$(TEST_ENVIRONMENT) bash $<

check: $(OWN_RUNS) ## run the tests without installing anything; one is run/test/csi/test_state
	@echo "All $(words $(OWN_RUNS)) test programs passed."

test-shared: $(SHARED_RUNS) ## compare with the outside data in SHARED (default ../shared)

SANITIZERS := -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all

test-sanitized: ## run the tests under AddressSanitizer and UndefinedBehaviorSanitizer
	@$(MAKE) -j$(JOBS) --output-sync=target check BUILD=$(BUILD)/sanitized \
	    CFLAGS='-O1 -g -fno-omit-frame-pointer $(SANITIZERS)'

test-threads: ## run the tests of the mailbox and the pool under ThreadSanitizer
	@$(MAKE) -j$(JOBS) --output-sync=target $(filter run/test/threads/%,$(OWN_RUNS)) \
	    BUILD=$(BUILD)/threads CFLAGS='-O1 -g -fsanitize=thread'
