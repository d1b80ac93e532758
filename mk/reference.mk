.PHONY: reference

reference: $(COMMAND) ## rewrite the key tables of docs/scenarios.md from the option tables
	$(Q)scripts/write-reference $(COMMAND) <docs/scenarios.md >$(BUILD)/scenarios.md
	$(Q)mv $(BUILD)/scenarios.md docs/scenarios.md
