/* The flags become a mapping, so that the reader of scenarios can check them. */
#include "cli/arguments.h"

#include "scenario/describe.h"
#include "scenario/reader.h"

#include <stdio.h>
#include <string.h>

typedef struct scanner {
    const command *chosen;
    char **next, **end;
    option_reader reader;
    node_pair *pairs;
    uint32_t n_pairs;
    arguments *parsed;
} scanner;

#define FAIL(self, ...) scenario_error_set((self)->reader.error, NULL, 0, __VA_ARGS__)

static bool takes_value(const option *row)
{
    return row->kind != OPTION_BOOL && row->kind != OPTION_FLAG;
}

static bool takes_file(const command *chosen)
{
    return chosen->takes_scenario || chosen->run_on_file;
}

static char *copy_text(scanner *self, const char *text, size_t length)
{
    char *copy = reader_allocate(&self->reader, length + 1, 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

static bool split_at_commas(scanner *self, const char *text, node *list)
{
    node *items = reader_allocate(&self->reader, strlen(text) + 1, sizeof *items);
    char *rest = copy_text(self, text, strlen(text));
    if (!items || !rest) {
        return false;
    }
    *list = (node){.kind = NODE_LIST, .items = items};
    for (char *comma; (comma = strchr(rest, ',')); rest = comma + 1) {
        *comma = '\0';
        items[list->count++] = node_from_text(rest);
    }
    items[list->count++] = node_from_text(rest);
    return true;
}

static bool is_repeatable(const option *row)
{
    return row->kind == OPTION_TEXT && row->max_items > 0;
}

static bool append_item(scanner *self, const char *name, const char *value)
{
    node_pair *pair = self->pairs;
    while (pair < self->pairs + self->n_pairs && !node_same_name(pair->key.text, name)) {
        pair++;
    }
    if (pair == self->pairs + self->n_pairs) {
        self->pairs[self->n_pairs++] = (node_pair){node_from_text(name), {.kind = NODE_LIST}};
    }
    node *items = reader_allocate(&self->reader, pair->value.count + 1, sizeof *items);
    if (!items) {
        return false;
    }
    for (uint32_t i = 0; i < pair->value.count; i++) {
        items[i] = pair->value.items[i];
    }
    items[pair->value.count++] = node_from_text(value);
    pair->value.items = items;
    return true;
}

static bool scan_flag(scanner *self, const char *flag)
{
    const char *equals = strchr(flag, '=');
    const char *name = copy_text(self, flag, equals ? (size_t)(equals - flag) : strlen(flag));
    if (!name) {
        return false;
    }
    size_t offset = 0;
    const option *row = describe_find(self->chosen->flags, name, &offset);
    bool overrides = self->chosen->takes_scenario && strcmp(name, "set") == 0;
    const char *value = equals ? equals + 1 : "true";
    if (!equals && (overrides || (row && takes_value(row)))) {
        if (self->next == self->end) {
            return FAIL(self, "--%s: needs a value", name);
        }
        value = *self->next++;
    }
    if (overrides) {
        self->parsed->overrides[self->parsed->n_overrides++] = value;
        return true;
    }
    if (row && is_repeatable(row)) {
        return append_item(self, name, value);
    }
    node_pair *pair = &self->pairs[self->n_pairs++];
    *pair = (node_pair){node_from_text(name), node_from_text(value)};
    pair->value.kind = NODE_QUOTED;
    return !row || !row->max_items || split_at_commas(self, value, &pair->value);
}

/* A stray word is judged last, as it is most often the value of a misspelt flag. */
static bool scan(scanner *self, const char **stray)
{
    for (bool only_files = false; self->next < self->end;) {
        const char *word = *self->next++;
        if (only_files || word[0] != '-' || strcmp(word, "-") == 0) {
            bool is_path = takes_file(self->chosen) && !self->parsed->path;
            *(is_path ? &self->parsed->path : stray) = word;
        } else if (strcmp(word, "--") == 0) {
            only_files = true;
        } else if (word[1] != '-') {
            return FAIL(self, "%s: unknown option; see ltecsi %s --help", word, self->chosen->name);
        } else if (!scan_flag(self, word + 2)) {
            return false;
        }
    }
    return true;
}

static bool asks_for_help(int argc, char **argv)
{
    for (int i = 0; i < argc && strcmp(argv[i], "--") != 0; i++) {
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0) {
            return true;
        }
    }
    return false;
}

bool arguments_parse(const command *chosen, int argc, char **argv, arguments *parsed,
                     scenario_error *error)
{
    *parsed = (arguments){.help = asks_for_help(argc, argv)};
    if (parsed->help) {
        return true;
    }
    scanner self = {chosen, argv, argv + argc,
                    .reader = {.memory = &parsed->memory, .error = error}, .parsed = parsed};
    self.pairs = reader_allocate(&self.reader, (size_t)argc, sizeof *self.pairs);
    parsed->overrides = reader_allocate(&self.reader, (size_t)argc, sizeof *parsed->overrides);
    parsed->flags = reader_allocate(&self.reader, 1, chosen->flags_size);
    const char *stray = NULL;
    if (!self.pairs || !parsed->overrides || !parsed->flags || !scan(&self, &stray)) {
        return false;
    }
    node mapping = {.kind = NODE_MAPPING, .count = self.n_pairs, .pairs = self.pairs};
    if (!reader_read(&self.reader, chosen->flags, &mapping, parsed->flags)) {
        return false;
    }
    if (stray) {
        return FAIL(&self, "%s: one argument too many; see ltecsi %s --help", stray, chosen->name);
    }
    return !takes_file(chosen) || parsed->path ||
           FAIL(&self, "%s needs a %s, or - for standard input", chosen->name,
                chosen->takes_scenario ? "scenario file" : "file");
}

enum {
    FLAG_WIDTH = 26
};

static void print_flag(const char *flag, const char *help)
{
    printf("  %-*s %s\n", FLAG_WIDTH, flag, help);
}

static void print_row(const option *row)
{
    char storage[512];
    text_buffer text = text_begin(storage, sizeof storage);
    text_add(&text, "--%s%s", row->name, takes_value(row) ? " VALUE" : "");
    print_flag(storage, row->help);
    if (!takes_value(row) || (row->kind == OPTION_TEXT && !row->absent && !row->preset)) {
        return;
    }
    text_cut(&text, 0);
    describe_value(&text, row);
    if (row->required) {
        text_add(&text, "; required");
    } else if (row->preset || row->absent) {
        text_add(&text, "; default: %s", row->preset ? row->preset : row->absent);
    }
    print_flag("", storage);
}

static void print_rows(const option_table *flags)
{
    for (size_t i = 0; i < flags->n_options; i++) {
        if (flags->options[i].kind == OPTION_INLINE) {
            print_rows(flags->options[i].table);
        } else {
            print_row(&flags->options[i]);
        }
    }
}

void arguments_print_help(const command *chosen)
{
    printf("ltecsi %s: %s\n\n", chosen->name, chosen->summary);
    printf("Usage: ltecsi %s [OPTION]...%s\n\n", chosen->name, takes_file(chosen) ? " FILE" : "");
    print_rows(chosen->flags);
    if (chosen->takes_scenario) {
        print_flag("--set KEY=VALUE", "change the scenario, as in --set 'ues[0].ue-Category=3'");
    }
    print_flag("--help", "print this text");
}
