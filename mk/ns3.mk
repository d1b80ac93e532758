# The ns-3 scheduler, with its example, test and benchmark: docs/ns3.md.

CXXFLAGS   ?= -O2 -g
# ns-3's pkg-config files name libraries that Debian's package does not pull in.
NS3_CFLAGS ?=
NS3_LIBS   ?= -lns3-lte -lns3-mobility -lns3-network -lns3-core

# The benchmark: ADAPTER is a link adapter's name, and NS3_ARGS are any other arguments for ns-3.
SEED        ?= 1
NS3_SECONDS ?= 5
ADAPTER     ?=
NS3_ARGS    ?=

NS3_SOURCES  := $(sort $(wildcard src/adapters/ns3/*.cc))
NS3_PROGRAMS := bench/ns3_run.cc examples/ns3_cell.cc test/ns3/test_scheduler.cc
NS3_ADAPTER  := $(BUILD)/ns3/ltecsi-ns3.o
NS3_STAMPS   := $(NS3_SOURCES:%=$(BUILD)/obj/tidy/%.ok)
NS3_FLAGS     = -std=c++17 -Iinclude -Isrc -Itest $(NS3_CFLAGS)

ns3_objects_of = $(patsubst %.cc,$(BUILD)/obj/%.o,$(1))

.PHONY: ns3 test-ns3 check-ns3 bench-ns3

ns3: $(NS3_ADAPTER) $(BUILD)/ns3/example ## compile the ns-3 scheduler and its example

# These only set a simulation up, and ns-3's templates compile far sooner unoptimised.
$(call ns3_objects_of,$(NS3_PROGRAMS)): LOCAL_CXXFLAGS = -O0 -g0

$(call ns3_objects_of,$(NS3_SOURCES) $(NS3_PROGRAMS)): $(BUILD)/obj/%.o: %.cc
	$(call say,CXX,$<)
	@mkdir -p $(@D)
	$(Q)$(CXX) $(NS3_FLAGS) $(filter-out -Wstrict-prototypes,$(WARNINGS)) -Wconversion -fPIC \
	    $(CPPFLAGS) $(CXXFLAGS) $(LOCAL_CXXFLAGS) -MMD -MP -c $< -o $@

# An object with the library inside, not an archive: a program names the scheduler only in a string,
# so the linker would take nothing from an archive.
$(NS3_ADAPTER): $(call ns3_objects_of,$(NS3_SOURCES)) $(TOOL_ARCHIVE) $(LIB_STATIC)
	$(call say,LINK,$@)
	@mkdir -p $(@D)
	$(Q)$(CXX) -r -nostdlib $^ -o $@

$(BUILD)/ns3/example: $(BUILD)/obj/examples/ns3_cell.o
$(BUILD)/ns3/run: $(BUILD)/obj/bench/ns3_run.o
$(BUILD)/ns3/test: $(BUILD)/obj/test/ns3/test_scheduler.o $(call objects_of,test/support/main.c test/support/random.c)
$(BUILD)/ns3/test: LOCAL_LIBS = $(CHECK_LIBS)

$(addprefix $(BUILD)/ns3/,example run test): $(NS3_ADAPTER)
	$(call say,LINK,$@)
	$(Q)$(CXX) $(CXXFLAGS) $(LDFLAGS) $^ $(NS3_LIBS) $(LOCAL_LIBS) $(YAML_LIBS) $(CORE_LIBS) -o $@

$(BUILD)/ns3/trace: $(BUILD)/obj/bench/ns3_trace.o $(TOOL_ARCHIVE)
	$(call say,LINK,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(CORE_LIBS) -o $@

$(NS3_STAMPS): TIDY_FLAGS = $(NS3_FLAGS)

check-ns3: $(BUILD)/ns3/test $(BUILD)/ns3/example
	@$(BUILD)/ns3/test
	@$(BUILD)/ns3/example >/dev/null

test-ns3: ## install what is missing, then test and analyse the ns-3 scheduler
	@scripts/need-packages build test lint ns3
	@$(MAKE) -j$(JOBS) --output-sync=target check-ns3 $(NS3_STAMPS)

bench-ns3: ## install what is missing, and run ns-3's schedulers beside ours [SEED=n]
	@scripts/need-packages build test ns3
	@$(MAKE) -j$(JOBS) $(BUILD)/ns3/run $(BUILD)/ns3/trace
	@BUILD=$(BUILD) bench/ns3.sh $(SEED) $(NS3_SECONDS) \
	    $(ADAPTER:%=--ns3::LtecsiFfMacScheduler::LinkAdapter=%) $(NS3_ARGS)
