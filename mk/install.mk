# Installing and packaging: docs/install.md.

PREFIX       ?= $(or $(prefix),/usr/local)
BINDIR       ?= $(PREFIX)/bin
LIBDIR       ?= $(PREFIX)/lib
INCLUDEDIR   ?= $(PREFIX)/include
DATADIR      ?= $(PREFIX)/share
MANDIR       ?= $(DATADIR)/man
PKGCONFIGDIR ?= $(LIBDIR)/pkgconfig
CMAKEDIR     ?= $(LIBDIR)/cmake/ltecsi
INSTALL      ?= install
LDCONFIG     ?= ldconfig

quoted   = '$(subst ','\'',$(1))'
settings = $(foreach name,$(1),$(name)=$(call quoted,$($(name))))

INSTALLER = $(call settings,BUILD VERSION DESTDIR PREFIX BINDIR LIBDIR INCLUDEDIR DATADIR MANDIR \
    PKGCONFIGDIR CMAKEDIR INSTALL LDCONFIG) scripts/install-files

.PHONY: install install-core uninstall dist deb test-package every-object

install: all ## install everything under PREFIX (default /usr/local), staged in DESTDIR
	$(Q)$(INSTALLER) install core allocator command

install-core: core ## install only libltecsi, with its headers and example
	$(Q)$(INSTALLER) install core

uninstall: ## remove what `make install` put there
	$(Q)$(INSTALLER) uninstall core allocator command

dist: ## write the source tarball
	$(Q)scripts/make-dist ltecsi-$(VERSION) $(BUILD)

deb: ## install what is missing, and build a Debian package
	@scripts/need-packages build deb
	@$(MAKE) -j$(JOBS) all
	$(Q)$(call settings,BUILD VERSION) scripts/make-deb

# For a look at another compiler's warnings.
every-object: $(call objects_of,$(wildcard test/*/*.c bench/*.c examples/*.c))

PACKAGE_CHECKS := $(patsubst %,run/%,$(wildcard test/package/*.sh))

.PHONY: $(PACKAGE_CHECKS)

$(PACKAGE_CHECKS): run/%: % all
	@$(call settings,BUILD VERSION CC) bash $<
	@echo "$<: passed"

test-package: ## install what is missing, then test installing, the packages and a build by clang
	@scripts/need-packages build test deb abi package
	@$(MAKE) -j$(JOBS) --output-sync=target $(PACKAGE_CHECKS)
