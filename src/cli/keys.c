/* The reference of the scenario format, as the Markdown that docs/scenarios.md holds. A table with
 * a title gets a section; the keys of the others are listed under the key that leads to them. */
#include "scenario/keys.h"
#include "cli/command.h"
#include "scenario/describe.h"

#include <ctype.h>
#include <stdio.h>

enum {
    MAX_SECTIONS = 128
};

typedef struct sections {
    const option_table *tables[MAX_SECTIONS];
    size_t count;
} sections;

/* Depth first, so that a section follows the one that first refers to it. */
static void collect(sections *found, const option_table *table)
{
    for (size_t i = 0; i < found->count; i++) {
        if (found->tables[i] == table) {
            return;
        }
    }
    if (table->title && found->count < MAX_SECTIONS) {
        found->tables[found->count++] = table;
    }
    for (size_t i = 0; i < table->n_options; i++) {
        if (table->options[i].table) {
            collect(found, table->options[i].table);
        }
    }
}

static void print_link(const char *title)
{
    printf("[%s](#", title);
    for (; *title; title++) {
        if (*title == ' ' || *title == '-') {
            putchar('-');
        } else if (isalnum((unsigned char)*title)) {
            putchar(tolower((unsigned char)*title));
        }
    }
    putchar(')');
}

static const char *default_of(const option *row)
{
    if (row->required) {
        return "required";
    }
    if (row->preset || row->absent) {
        return row->preset ? row->preset : row->absent;
    }
    return row->kind == OPTION_BOOL || row->kind == OPTION_FLAG ? "false" : "";
}

static void print_key(const option *row, const char *path, bool with_defaults)
{
    char storage[512];
    text_buffer allowed = text_begin(storage, sizeof storage);
    describe_value(&allowed, row);
    printf("| `%s` | %s", path, storage);
    if (row->table && row->table->title) {
        printf(": ");
        print_link(row->table->title);
    }
    if (with_defaults) {
        printf(" | %s", default_of(row));
    }
    printf(" | %s |\n", row->help);
}

static void print_rows(const option_table *table, text_buffer *path, bool with_defaults)
{
    size_t length = path->length;
    for (size_t i = 0; i < table->n_options; i++) {
        const option *row = &table->options[i];
        if (row->kind != OPTION_INLINE) {
            text_add(path, "%s", row->name);
            print_key(row, path->text, with_defaults);
            text_add(path, row->max_items > 0 ? "[]." : ".");
        } else if (row->table->title) {
            printf("| `%s*` | the keys of ", path->text);
            print_link(row->table->title);
            printf(with_defaults ? " | | |\n" : " | |\n");
        }
        if (row->table && !row->table->title) {
            print_rows(row->table, path, with_defaults);
        }
        text_cut(path, length);
    }
}

static exit_status run_keys(const void *flags, scenario *loaded)
{
    (void)flags;
    (void)loaded;
    sections found = {0};
    collect(&found, &scenario_table);
    for (size_t i = 0; i < found.count; i++) {
        bool with_defaults = found.tables[i] != &record_table;
        printf("\n### %s\n\n", found.tables[i]->title);
        puts(with_defaults ? "| key | value | default | meaning |\n|---|---|---|---|"
                           : "| field | value | meaning |\n|---|---|---|");
        char storage[256];
        text_buffer path = text_begin(storage, sizeof storage);
        print_rows(found.tables[i], &path, with_defaults);
    }
    return EXIT_OK;
}

static const option_table no_flags = {0};

const command keys_command = {
    .name = "keys",
    .summary = "list every key of a scenario, as Markdown",
    .flags = &no_flags,
    .run = run_keys,
};
