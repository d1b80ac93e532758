# Formatting and static analysis. A file is analysed again only when it or a header has changed.

CLANG_FORMAT ?= clang-format
CLANG_TIDY   ?= clang-tidy

CODE_FOLDERS := $(wildcard include src test bench examples)
CODE_FILES   := $(filter-out test/compat/%, \
    $(sort $(shell find $(CODE_FOLDERS) -name '*.[ch]' -o -name '*.cc')))
TIDY_STAMPS  := $(patsubst %,$(BUILD)/obj/tidy/%.ok,$(filter %.c,$(CODE_FILES)))
TIDY_FLAGS    = $(LANGUAGE) -Itest -Ibench $(CHECK_CFLAGS) $(YAML_CFLAGS)
# The analyser's default of 225000 states a function would take most of CI's time.
TIDY_DEPTH   := -Xclang -analyzer-config -Xclang max-nodes=25000
SHELL_FILES  := .ci/run $(wildcard scripts/* test/*/*.sh bench/*.sh)
PYTHON_FILES := $(sort $(shell find $(CODE_FOLDERS) scripts -name '*.py'))

.PHONY: format lint

format: ## rewrite the code in the project's style
	$(Q)$(CLANG_FORMAT) -i $(CODE_FILES)

lint: $(TIDY_STAMPS) ## run clang-tidy, clang-format, shellcheck, flake8 and the include-order check
	$(Q)$(CLANG_FORMAT) --dry-run --Werror $(CODE_FILES)
	$(Q)shellcheck -x $(SHELL_FILES)
	$(Q)flake8 --max-line-length=100 $(PYTHON_FILES)
	$(Q)scripts/check-includes

$(BUILD)/obj/tidy/%.ok: % .clang-tidy
	$(call say,TIDY,$<)
	@mkdir -p $(@D)
	$(Q)$(CC) $(TIDY_FLAGS) -MM -MP -MT $@ -MF $(@:.ok=.d) $<
	$(Q)$(CLANG_TIDY) --quiet $< -- $(TIDY_FLAGS) $(TIDY_DEPTH) >$@.log 2>&1 || { cat $@.log; false; }
	@touch $@
