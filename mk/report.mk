# The page of `ltecsi sim --report`: page.html, with each file that it names in an "include" line,
# becomes an array in the command.

PAGE_FOLDER := src/cli/report
PAGE_PARTS  := $(sort $(wildcard $(PAGE_FOLDER)/*.css $(PAGE_FOLDER)/*.js))

$(BUILD)/obj/page_template.c: $(PAGE_FOLDER)/page.html $(PAGE_PARTS)
	$(call say,EMBED,$<)
	@mkdir -p $(@D)
	$(Q)sed $(foreach part,$(PAGE_PARTS),-e '\|^/\* include $(notdir $(part)) |r $(part)') $< >$@.html
	$(Q){ echo 'const unsigned char page_template[] = {'; \
	    od -An -v -tu1 $@.html | sed 's/[0-9][0-9]*/&,/g'; echo '0};'; } >$@

$(BUILD)/obj/page_template.o: $(BUILD)/obj/page_template.c
	$(Q)$(CC) $(CODEGEN) $(CFLAGS) -c $< -o $@

$(COMMAND): $(BUILD)/obj/page_template.o

$(BUILD)/test/cli/test_estimate: $(call objects_of,src/cli/compare/estimate.c)

.PHONY: test-page

test-page: $(COMMAND) ## open the page of `sim --report` in Chromium, which CHROMIUM may name
	@BUILD=$(BUILD) bash test/cli/page_in_browser.sh
