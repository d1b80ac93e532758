# Each examples/<name>.c is a host that sees only the public headers and libltecsi.a.
# test/examples/ runs them.

EXAMPLES := $(patsubst %.c,$(BUILD)/%,$(wildcard examples/*.c))

.PHONY: examples

examples: $(EXAMPLES) ## build the example hosts

$(EXAMPLES): $(BUILD)/%: %.c $(LIB_STATIC)
	$(call say,CC,$<)
	@mkdir -p $(@D)
	$(Q)$(CC) -std=c11 -Iinclude $(WARNINGS) $(STRICT) $(CFLAGS) $(LDFLAGS) $^ $(CORE_LIBS) -o $@

$(patsubst %,run/%,$(wildcard test/examples/test_*.sh)): examples
