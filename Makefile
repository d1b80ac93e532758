# `make help` lists the targets. Plain `make` builds, and never installs a package.

BUILD  ?= build
CFLAGS ?= -O2 -g
SHARED ?= ../shared
JOBS   ?= $(shell getconf _NPROCESSORS_ONLN 2>/dev/null || echo 1)
OBJCOPY    ?= objcopy
PKG_CONFIG ?= pkg-config

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:
MAKEFLAGS += --no-print-directory

include mk/build.mk
include $(filter-out mk/build.mk,$(sort $(wildcard mk/*.mk)))

.PHONY: all core demo test clean help

all: $(LIB_STATIC) $(LIB_SHARED) $(LIB_JEMALLOC) $(COMMAND) ## build the libraries and the command

core: $(LIB_STATIC) $(LIB_SHARED) ## build only libltecsi, which needs neither libyaml nor jemalloc

demo: ## install what is missing, build, and run conf/demo.yaml in closed loop
	@scripts/need-packages build
	@$(MAKE) -j$(JOBS) all
	$(COMMAND) sim conf/demo.yaml

test: ## install what is missing, build, and run the tests
	@scripts/need-packages build test
	@$(MAKE) -j$(JOBS) --output-sync=target check

clean: ## remove everything that was built
	rm -rf $(BUILD)

help: ## list the targets
	@sed -n 's/^\([a-z0-9-]*\):.*## \(.*\)/\1|\2/p' Makefile mk/*.mk | \
	    awk -F'|' '{ printf "  make %-16s %s\n", $$1, $$2 }'
	@echo "NO_INSTALL=1 forbids installing packages; V=1 shows the commands."
