#include "scenario/reader.h"

#include "scenario/describe.h"

#include <string.h>

enum {
    MAX_KEYS = 256 /* more than any table has, with its inline tables */
};

option_reader reader_for(document *file, scenario_error *error)
{
    return (option_reader){
        .file = file->name, .memory = &file->memory, .error = error, .root = &file->root};
}

static void enter(option_reader *reader, reader_step step)
{
    if (reader->n_steps < READER_MAX_STEPS) {
        reader->path[reader->n_steps] = step;
    }
    reader->n_steps++;
}

void reader_enter(option_reader *reader, const char *key)
{
    enter(reader, (reader_step){.key = key});
}

void reader_enter_item(option_reader *reader, uint32_t index)
{
    enter(reader, (reader_step){.index = index});
}

void reader_leave(option_reader *reader)
{
    reader->n_steps--;
}

void *reader_allocate(option_reader *reader, size_t count, size_t size)
{
    void *memory = arena_allocate(reader->memory, count, size);
    if (!memory) {
        scenario_error_no_memory(reader->error, reader->file);
    }
    return memory;
}

static void add_key(const option_reader *reader, text_buffer *path, const char *key)
{
    const char *first = reader->file ? "" : "--";
    text_add(path, "%s%.160s", path->length > 0 ? "." : first, key);
}

bool option_fail(option_reader *reader, const node *mapping, const char *key, const char *format,
                 ...)
{
    char storage[sizeof reader->error->message];
    text_buffer message = text_begin(storage, sizeof storage);
    for (uint32_t i = 0; i < reader->n_steps && i < READER_MAX_STEPS; i++) {
        if (reader->path[i].key) {
            add_key(reader, &message, reader->path[i].key);
        } else if (reader->file) {
            text_add(&message, "[%u]", reader->path[i].index);
        }
    }
    if (key && *key) {
        add_key(reader, &message, key);
    }
    if (message.length > 0) {
        text_add(&message, ": ");
    }
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&message, format, arguments);
    va_end(arguments);
    return scenario_error_set(reader->error, reader->file, node_locate(mapping, key), "%s",
                              storage);
}

bool option_given(const node *mapping, const char *key)
{
    return node_get(mapping, key) != NULL;
}

static bool read_mapping(option_reader *reader, const option_table *table, const node *mapping,
                         char *target);
static bool read_option(option_reader *reader, const option *row, const node *value, char *target);

static bool apply_presets(option_reader *reader, const option_table *table, char *target)
{
    for (size_t i = 0; i < table->n_options; i++) {
        const option *row = &table->options[i];
        bool nests = (row->kind == OPTION_GROUP || row->kind == OPTION_INLINE) && !row->max_items;
        if (nests && !apply_presets(reader, row->table, target + row->field.offset)) {
            return false;
        }
        if (row->preset) {
            node value = node_from_text(row->preset);
            if (!read_option(reader, row, &value, target)) {
                return false;
            }
        }
    }
    return true;
}

static bool read_group(option_reader *reader, const option *row, const node *value, char *field)
{
    node_pair bare_name = {*value, {.kind = NODE_MAPPING, .line = value->line}};
    node mapping = bare_name.value;
    if (value->kind == NODE_MAPPING) {
        mapping = *value;
    } else if (row->table->one_of && node_is_scalar(value) && !node_is_blank(value)) {
        mapping.count = 1;
        mapping.pairs = &bare_name;
    } else if (!node_is_blank(value)) {
        return reader_refuse_value(reader, row, value);
    }
    size_t unused = 0;
    if (row->table->one_of &&
        (mapping.count != 1 || !describe_find(row->table, mapping.pairs[0].key.text, &unused))) {
        return reader_refuse_value(reader, row, mapping.count == 1 ? &mapping.pairs[0].key : value);
    }
    return read_mapping(reader, row->table, &mapping, field);
}

static bool read_item(option_reader *reader, const option *row, const node *value, char *field)
{
    switch (row->kind) {
    case OPTION_GROUP:
        return (!row->max_items || apply_presets(reader, row->table, field)) &&
               read_group(reader, row, value, field);
    case OPTION_CUSTOM:
        return row->parse(reader, row, value, field);
    default:
        return reader_read_scalar(reader, row, value, field);
    }
}

static bool refuse_length(option_reader *reader, const option *row, const node *list)
{
    const node *surplus = &list->items[row->max_items];
    const node *name = surplus->kind == NODE_MAPPING ? node_get(surplus, "name") : NULL;
    if (name && node_is_scalar(name)) {
        return option_fail(reader, list, NULL,
                           "has %u items; it takes up to %u, so there is no room for \"%.80s\"",
                           list->count, row->max_items, name->text);
    }
    return option_fail(reader, list, NULL, "has %u items; it takes up to %u", list->count,
                       row->max_items);
}

static bool read_list(option_reader *reader, const option *row, const node *value, char *target)
{
    bool is_list = value->kind == NODE_LIST;
    uint32_t count = is_list ? value->count : !(node_is_blank(value) && row->table);
    if (count > row->max_items) {
        return refuse_length(reader, row, value);
    }
    char *items = target + row->field.offset;
    if (row->allocated) {
        char *memory = reader_allocate(reader, count, row->field.size);
        if (!memory) {
            return false;
        }
        memcpy(items, (const void *)&memory, sizeof memory);
        items = memory;
    }
    reader_store_integer(target + row->count.offset, row->count.size, count);
    if (!is_list) {
        return count == 0 || read_item(reader, row, value, items);
    }
    for (uint32_t i = 0; i < count; i++) {
        reader_enter_item(reader, i);
        if (!read_item(reader, row, &value->items[i], items + i * row->field.size)) {
            return false;
        }
        reader_leave(reader);
    }
    return true;
}

static bool read_option(option_reader *reader, const option *row, const node *value, char *target)
{
    reader_enter(reader, row->name);
    bool done = row->max_items ? read_list(reader, row, value, target)
                               : read_item(reader, row, value, target + row->field.offset);
    reader_leave(reader);
    return done;
}

static bool refuse_unknown(option_reader *reader, const option_table *table, const node *key)
{
    const char *kind = reader->file ? "key" : "option";
    if (reader->file && key->count > 0 && strspn(key->text, "0123456789") == key->count) {
        return option_fail(reader, key, key->text,
                           "a number is no key; a comma ends a value inside { }, so write 1.5 "
                           "for 1,5 and [1, 5] for a list");
    }
    const char *holder = describe_holder(table, key->text);
    if (holder) {
        return option_fail(reader, key, key->text, "unknown %s here; it belongs under %s", kind,
                           holder);
    }
    const char *nearest = describe_nearest_key(table, key->text);
    if (!nearest) {
        return option_fail(reader, key, key->text, "unknown %s; there are none here", kind);
    }
    return option_fail(reader, key, key->text, "unknown %s; did you mean %s%s?", kind,
                       reader->file ? "" : "--", nearest);
}

static bool refuse_duplicate(option_reader *reader, const node *mapping, const node *key)
{
    if (!reader->file) {
        return option_fail(reader, key, key->text, "given twice");
    }
    return option_fail(reader, key, key->text, "duplicate key; it is also on line %u",
                       node_locate(mapping, key->text));
}

static bool finish_table(option_reader *reader, const option_table *table, const node *mapping,
                         char *target)
{
    for (size_t i = 0; i < table->n_options; i++) {
        const option *row = &table->options[i];
        if (row->kind == OPTION_INLINE) {
            if (!finish_table(reader, row->table, mapping, target + row->field.offset)) {
                return false;
            }
        } else if (row->required && !option_given(mapping, row->name)) {
            char storage[512];
            text_buffer allowed = text_begin(storage, sizeof storage);
            describe_value(&allowed, row);
            return option_fail(reader, mapping, row->name, "missing; it takes %s", storage);
        }
    }
    return !table->finish || table->finish(reader, mapping, target);
}

static bool read_pair(option_reader *reader, const option_table *table, const option *row,
                      const node_pair *pair, char *target)
{
    const node *value = node_unwrap(&pair->value);
    node empty = {.kind = NODE_MAPPING, .line = pair->key.line};
    if (node_is_null(value)) {
        if (!table->one_of) {
            return true;
        }
        value = &empty; /* ASN.1's NULL alternative */
    }
    /* A block starts on the line after its key, where a reader would not look for the fault. */
    node located = *value;
    if (!node_is_scalar(value)) {
        located.line = pair->key.line;
    }
    reader_store_integer(target + row->mark.offset, row->mark.size, row->mark_value);
    return read_option(reader, row, &located, target);
}

static bool read_mapping(option_reader *reader, const option_table *table, const node *mapping,
                         char *target)
{
    const option *seen[MAX_KEYS];
    for (uint32_t i = 0; i < mapping->count; i++) {
        const node_pair *pair = &mapping->pairs[i];
        size_t offset = 0;
        const option *row = i < MAX_KEYS ? describe_find(table, pair->key.text, &offset) : NULL;
        if (!row) {
            return refuse_unknown(reader, table, &pair->key);
        }
        for (uint32_t earlier = 0; earlier < i; earlier++) {
            if (seen[earlier] == row) {
                return refuse_duplicate(reader, mapping, &pair->key);
            }
        }
        seen[i] = row;
        if (!read_pair(reader, table, row, pair, target + offset)) {
            return false;
        }
    }
    return reader->partial || finish_table(reader, table, mapping, target);
}

bool reader_read(option_reader *reader, const option_table *table, const node *mapping,
                 void *target)
{
    option as_group = {.kind = OPTION_GROUP, .table = table, .allowed = "lines of key: value"};
    return apply_presets(reader, table, target) && read_group(reader, &as_group, mapping, target);
}

bool reader_check_part(option_reader *reader, const option_table *table, const node *mapping,
                       void *scratch)
{
    bool was_partial = reader->partial;
    reader->partial = true;
    bool valid = reader_read(reader, table, mapping, scratch);
    reader->partial = was_partial;
    return valid;
}
