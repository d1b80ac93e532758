# The libraries and the command. A new file under src/ is picked up by itself.

ifneq ($(words $(BUILD)),1)
$(error BUILD must be one path without spaces, not '$(BUILD)')
endif

VERSION    := $(shell sed -n 's/^.define LTECSI_VERSION "\(.*\)"/\1/p' include/ltecsi/base.h)
SONAME     := libltecsi.so.$(firstword $(subst ., ,$(VERSION)))
LIB_STATIC := $(BUILD)/libltecsi.a
LIB_SHARED := $(BUILD)/libltecsi.so
LIB_JEMALLOC := $(BUILD)/libltecsi-jemalloc.a
COMMAND    := $(BUILD)/ltecsi

sources_in = $(sort $(foreach dir,$(1),$(wildcard $(dir)/*.c $(dir)/*/*.c)))
objects_of = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

CORE_SOURCES := $(call sources_in,src/spec src/config src/csi src/ack src/simd src/link src/sched \
    src/runtime)
TOOL_SOURCES := $(call sources_in,src/scenario src/import src/sim)
CLI_SOURCES  := $(call sources_in,src/cli)

# Each kernels.c is compiled again for every instruction set of the target: see mk/simd.mk.
MACHINE        := $(shell $(CC) -dumpmachine)
SIMD_PATHS     := $(if $(filter x86_64%,$(MACHINE)),avx2 avx512) \
    $(if $(filter aarch64% arm64%,$(MACHINE)),neon)
KERNEL_SOURCES := $(filter %/kernels.c,$(CORE_SOURCES))
KERNEL_OBJECTS := $(foreach path,$(SIMD_PATHS),$(KERNEL_SOURCES:%.c=$(BUILD)/obj/%-$(path).o))

CORE_OBJECTS := $(call objects_of,$(CORE_SOURCES)) $(KERNEL_OBJECTS)
TOOL_OBJECTS := $(call objects_of,$(TOOL_SOURCES))
CLI_OBJECTS  := $(call objects_of,$(CLI_SOURCES))

# The scenario loader, the importer and the simulator, for the command, the benchmarks and the tests.
TOOL_ARCHIVE := $(BUILD)/obj/tools.a

LANGUAGE := -std=c11 -D_POSIX_C_SOURCE=200809L -Iinclude -Isrc
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wvla -Wformat=2
STRICT   := -Wconversion -Wmissing-prototypes -Wcast-qual -Wpedantic
# A newer compiler's new warning must not stop a user's build; CI sets WERROR=1.
ifeq ($(WERROR),1)
WARNINGS += -Werror
endif
# Fused multiply-add would make a seed give other results on another machine. The two
# flags after it change no result, but let float loops be vectorised.
CODEGEN  := -fPIC -fvisibility=hidden -ffp-contract=off -fno-math-errno -fno-trapping-math -pthread

YAML_CFLAGS = $(shell $(PKG_CONFIG) --cflags yaml-0.1 2>/dev/null)
YAML_LIBS   = $(shell $(PKG_CONFIG) --libs yaml-0.1 2>/dev/null || echo -lyaml)
JEMALLOC_CFLAGS = $(shell $(PKG_CONFIG) --cflags jemalloc 2>/dev/null)
JEMALLOC_LIBS   = $(shell $(PKG_CONFIG) --libs jemalloc 2>/dev/null || echo -ljemalloc)
CORE_LIBS  := -lm -pthread

ifeq ($(V),1)
say = @true
else
Q  := @
say = @printf '  %-6s %s\n' $(1) $(2)
endif

$(TOOL_OBJECTS): LOCAL_CFLAGS = $(YAML_CFLAGS)
$(BUILD)/obj/src/jemalloc/%.o: LOCAL_CFLAGS = $(JEMALLOC_CFLAGS)

COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(STRICT) $(CODEGEN) $(LOCAL_CFLAGS) $(CPPFLAGS) $(CFLAGS) \
    -MMD -MP

$(BUILD)/obj/%.o: %.c
	$(call say,CC,$<)
	@mkdir -p $(@D)
	$(Q)$(COMPILE) -c $< -o $@

# A partial link needs the target's flags. With -flto it must yield machine code, which objcopy can
# edit; GCC does so only when told.
PARTIAL_LINK_FLAGS = $(filter -m32 -m64 --target=% -flto%,$(CFLAGS)) $(if $(filter -flto%,$(CFLAGS)), \
    $(if $(findstring clang,$(shell $(CC) --version)),,-flinker-output=nolto-rel))

# One object with its hidden symbols made local, so that the archive too exports only ltecsi_*.
$(BUILD)/obj/ltecsi.o: $(CORE_OBJECTS)
	$(Q)$(CC) $(PARTIAL_LINK_FLAGS) -r -nostdlib $^ -o $@
	$(Q)$(OBJCOPY) --localize-hidden $@

$(LIB_STATIC): $(BUILD)/obj/ltecsi.o
$(LIB_JEMALLOC): $(call objects_of,$(call sources_in,src/jemalloc))
$(TOOL_ARCHIVE): $(TOOL_OBJECTS)

$(BUILD)/%.a:
	$(call say,AR,$@)
	@mkdir -p $(@D) && rm -f $@
	$(Q)$(AR) rcs $@ $^

$(LIB_SHARED): $(CORE_OBJECTS) mk/ltecsi.map
	$(call say,LINK,$@)
	$(Q)$(CC) -shared -Wl,-soname,$(SONAME) -Wl,--version-script=mk/ltecsi.map $(CFLAGS) \
	    $(LDFLAGS) $(CORE_OBJECTS) $(CORE_LIBS) -o $@.$(VERSION)
	$(Q)ln -sf $(@F).$(VERSION) $(BUILD)/$(SONAME)
	$(Q)ln -sf $(SONAME) $@

$(COMMAND): $(CLI_OBJECTS) $(TOOL_ARCHIVE) $(LIB_JEMALLOC) $(LIB_STATIC)
	$(call say,LINK,$@)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(YAML_LIBS) $(JEMALLOC_LIBS) $(CORE_LIBS) -o $@

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
