# The srsenb adapter, compiled against the headers of the user's srsRAN 4G tree: docs/srsran.md.

SRSRAN       ?=
SRSRAN_BUILD ?= $(SRSRAN)/build
CXXFLAGS     ?= -O2 -g

SRSRAN_SOURCES      := $(sort $(wildcard src/adapters/srsran/*.cc))
SRSRAN_TEST_SOURCES := $(sort $(wildcard src/adapters/srsran/test/*.cc))
SRSRAN_OBJECTS      := $(SRSRAN_SOURCES:%.cc=$(BUILD)/obj/%.o)
SRSRAN_TEST_OBJECTS := $(SRSRAN_TEST_SOURCES:%.cc=$(BUILD)/obj/%.o)
SRSRAN_LINK_FLAGS   := $(BUILD)/srsran/link.flags

# The adapter reads three private members of srsenb's classes, which have no getters.
SRSRAN_FLAGS = -std=c++14 -fno-access-control -fno-strict-aliasing -DASSERTS_ENABLED \
    -Iinclude -Isrc -Itest \
    $(addprefix -isystem ,$(SRSRAN) $(SRSRAN)/lib/include $(SRSRAN_BUILD)/lib/include)

.PHONY: srsran test-srsran lint-srsran srsran-tree

srsran: $(SRSRAN_LINK_FLAGS) ## compile the srsenb adapter against the tree in SRSRAN
	@echo "Put this before the libraries on srsenb's link line: @$(abspath $<)"

srsran-tree:
	@test -f '$(SRSRAN)/srsenb/hdr/stack/mac/sched.h' || \
	    { echo "Set SRSRAN to a srsRAN 4G source tree; '$(SRSRAN)' is not one." >&2; false; }
	@test -f '$(SRSRAN_BUILD)/lib/include/srsran/version.h' || \
	    { echo "Set SRSRAN_BUILD to its build folder; '$(SRSRAN_BUILD)' is not one." >&2; false; }

$(SRSRAN_OBJECTS) $(SRSRAN_TEST_OBJECTS): $(BUILD)/obj/%.o: %.cc | srsran-tree
	$(call say,CXX,$<)
	@mkdir -p $(@D)
	$(Q)$(CXX) $(SRSRAN_FLAGS) $(filter-out -Wstrict-prototypes,$(WARNINGS)) -Wconversion -fPIC \
	    -pthread $(CPPFLAGS) $(CXXFLAGS) -MD -MP -c $< -o $@

$(SRSRAN_LINK_FLAGS): $(SRSRAN_OBJECTS) $(TOOL_ARCHIVE) $(LIB_STATIC)
	$(call say,FLAGS,$@)
	@mkdir -p $(@D)
	$(Q){ printf '"%s"\n' $(abspath $^) && echo $(YAML_LIBS) $(CORE_LIBS) && \
	    nm $(SRSRAN_OBJECTS) | sed -n 's/.* T __wrap_\([A-Za-z0-9_]*\)$$/-Wl,--wrap=\1/p'; } >$@

$(BUILD)/srsran/test: $(SRSRAN_TEST_OBJECTS) $(BUILD)/obj/helpers.a $(SRSRAN_LINK_FLAGS)
	$(call say,LINK,$@)
	$(Q)$(CXX) $(CXXFLAGS) $(LDFLAGS) $(filter-out %.flags,$^) @$(SRSRAN_LINK_FLAGS) \
	    -Wl,--start-group $$(find $(SRSRAN_BUILD)/srsenb $(SRSRAN_BUILD)/lib -name '*.a') \
	    -Wl,--end-group $(CHECK_LIBS) -lfftw3f -lmbedcrypto -o $@

test-srsran: $(BUILD)/srsran/test ## test the adapter with the libraries built in SRSRAN_BUILD
	@$<

lint-srsran: | srsran-tree ## run clang-tidy on the srsenb adapter
	$(Q)$(CLANG_TIDY) --quiet $(SRSRAN_SOURCES) $(SRSRAN_TEST_SOURCES) -- $(SRSRAN_FLAGS)
