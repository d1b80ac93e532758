#include "scenario/tree.h"

#include "scenario/file_limits.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum {
    RECENT_TEXTS = 1 << 12,
    BYTES_PER_WEIGHT = 64 /* a long scalar counts as several values against the alias limit */
};

/* Anchors form a digital search tree: each bit of a name's hash picks a branch. Unlike a table's
 * chains, it stays shallow for names that were chosen to share some of those bits. */
typedef struct anchor {
    struct anchor *branches[2];
    uint64_t hash;
    const char *name;
    node value;
    uint64_t weight; /* how many values it stands for, with its own aliases expanded */
} anchor;

typedef struct builder {
    yaml_parser_t parser;
    const source *text;
    arena *memory;
    const char *name;
    bool in_file;
    node root;
    scenario_error *error;

    node *stack; /* the children of the lists and mappings that are still open */
    size_t stack_size, stack_capacity;
    uint32_t n_anchors;
    uint64_t weight, aliased_weight;
    anchor *anchors;
    const char *recent_texts[RECENT_TEXTS]; /* so that a key used a million times is stored once */
} builder;

#define FAIL(self, line, ...) scenario_error_set((self)->error, (self)->name, line, __VA_ARGS__)

static bool no_memory(builder *self)
{
    return scenario_error_no_memory(self->error, self->name);
}

static uint32_t line_of(const builder *self, yaml_mark_t mark)
{
    return self->in_file ? (uint32_t)mark.line + 1 : 0;
}

/* FNV-1a */
static uint64_t hash_of(const char *text)
{
    uint64_t hash = UINT64_C(14695981039346656037);
    for (; *text; text++) {
        hash = (hash ^ (uint8_t)*text) * UINT64_C(1099511628211);
    }
    return hash ^ hash >> 32;
}

static const char *start_of_line(const char *text, size_t lines_to_skip)
{
    for (; lines_to_skip > 0 && strchr(text, '\n'); lines_to_skip--) {
        text = strchr(text, '\n') + 1;
    }
    return text;
}

static bool refuse_syntax(builder *self)
{
    const yaml_parser_t *parser = &self->parser;
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem) {
        return no_memory(self);
    }
    uint32_t line = line_of(self, parser->problem_mark);
    const char *text = start_of_line(self->text->bytes, parser->problem_mark.line);
    if (text[strspn(text, " ")] == '\t') {
        return FAIL(self, line, "a tab indents this line; YAML takes only spaces");
    }
    if (strncmp(text, "```", strlen("```")) == 0) {
        return FAIL(self, line, "a Markdown code fence is not YAML; remove the lines with ```");
    }
    if (parser->context && self->in_file) {
        return FAIL(self, line, "not valid YAML: %s, %s that starts on line %u", parser->problem,
                    parser->context, line_of(self, parser->context_mark));
    }
    return FAIL(self, line, "not valid YAML: %s", parser->problem);
}

static bool next_event(builder *self, yaml_event_t *event)
{
    return yaml_parser_parse(&self->parser, event) || refuse_syntax(self);
}

static bool push(builder *self, node value)
{
    if (self->stack_size == self->stack_capacity) {
        size_t capacity = 2 * self->stack_capacity + 256;
        bool within_limit = capacity * sizeof value <= (size_t)LIMIT_MEMORY_MIB << 20;
        node *stack = within_limit ? realloc(self->stack, capacity * sizeof value) : NULL;
        if (!stack) {
            return no_memory(self);
        }
        self->stack = stack;
        self->stack_capacity = capacity;
    }
    self->stack[self->stack_size++] = value;
    return true;
}

static bool build_scalar(builder *self, const yaml_event_t *event, node *value)
{
    const char *text = (const char *)event->data.scalar.value;
    size_t length = event->data.scalar.length;
    if (length > LIMIT_SCALAR_BYTES) {
        return FAIL(self, value->line, "a value is longer than the limit of %d bytes",
                    LIMIT_SCALAR_BYTES);
    }
    if (strlen(text) != length) {
        return FAIL(self, value->line, "a value holds a NUL character");
    }
    if (self->text->has_legacy_bytes && strstr(text, "\xEF\xBF\xBD")) {
        return FAIL(self, value->line, "\"%.60s\" is not UTF-8; save the file as UTF-8", text);
    }
    const char **recent = &self->recent_texts[hash_of(text) % RECENT_TEXTS];
    if (!*recent || strcmp(*recent, text) != 0) {
        *recent = arena_copy_text(self->memory, text, length);
    }
    value->kind = event->data.scalar.plain_implicit ? NODE_PLAIN : NODE_QUOTED;
    value->count = (uint32_t)length;
    value->text = *recent;
    self->weight += length / BYTES_PER_WEIGHT;
    return *recent || no_memory(self);
}

/* Where the anchor of this name is, or would be put. */
static anchor **place_of_anchor(builder *self, const char *name)
{
    const uint64_t hash = hash_of(name);
    anchor **place = &self->anchors;
    for (uint64_t path = hash; *place; path >>= 1) {
        if ((*place)->hash == hash && strcmp((*place)->name, name) == 0) {
            break;
        }
        place = &(*place)->branches[path & 1];
    }
    return place;
}

/* An anchor is known only once its value is complete, so no value can contain itself. */
static bool define_anchor(builder *self, const char *name, node value, uint64_t weight)
{
    anchor **place = place_of_anchor(self, name);
    anchor *entry = *place;
    if (!entry) {
        if (++self->n_anchors > LIMIT_ANCHORS) {
            return FAIL(self, value.line, "more than the limit of %d anchors", LIMIT_ANCHORS);
        }
        entry = arena_allocate(self->memory, 1, sizeof *entry);
        const char *copy = arena_copy_text(self->memory, name, strlen(name));
        if (!entry || !copy) {
            return no_memory(self);
        }
        *entry = (anchor){.hash = hash_of(name), .name = copy};
        *place = entry;
    }
    entry->value = value;
    entry->weight = weight;
    return true;
}

static bool charge_expansion(builder *self, uint32_t line, uint64_t weight)
{
    self->aliased_weight += weight;
    return self->aliased_weight <= LIMIT_ALIASED_VALUES ||
           FAIL(self, line, "aliases and merges expand to more than the limit of %d values",
                LIMIT_ALIASED_VALUES);
}

static bool build_alias(builder *self, const char *name, node *value)
{
    const anchor *entry = *place_of_anchor(self, name);
    if (!entry) {
        return FAIL(self, value->line, "*%.60s: no complete &%.60s comes before it", name, name);
    }
    self->weight += entry->weight;
    uint32_t line = value->line;
    *value = entry->value;
    return charge_expansion(self, line, entry->weight);
}

static bool check_key_count(builder *self, const node *mapping)
{
    return mapping->count <= LIMIT_MAPPING_KEYS ||
           FAIL(self, mapping->line, "a mapping has more than the limit of %d keys",
                LIMIT_MAPPING_KEYS);
}

static bool apply_merge(builder *self, node *mapping, const node_pair *merge)
{
    bool several = merge->value.kind == NODE_LIST;
    for (uint32_t i = 0; i < (several ? merge->value.count : 1); i++) {
        const node *base = several ? &merge->value.items[i] : &merge->value;
        if (base->kind != NODE_MAPPING) {
            return FAIL(self, merge->key.line, "<<: takes a mapping or a list of mappings");
        }
        /* A merge copies the mapping, and compares each of its keys with each of the base's. */
        if (!charge_expansion(self, merge->key.line,
                              (uint64_t)mapping->count * (base->count + 1))) {
            return false;
        }
        if (!node_merge(self->memory, mapping, base)) {
            return no_memory(self);
        }
        if (!check_key_count(self, mapping)) {
            return false;
        }
    }
    return true;
}

static bool close_mapping(builder *self, const node *children, size_t count, node *mapping)
{
    node_pair *pairs = arena_allocate(self->memory, count / 2, sizeof *pairs);
    if (!pairs) {
        return no_memory(self);
    }
    mapping->kind = NODE_MAPPING;
    mapping->pairs = pairs;
    node_pair merge = {0};
    for (size_t i = 0; i + 1 < count; i += 2) {
        node_pair pair = {children[i], children[i + 1]};
        if (!node_is_scalar(&pair.key)) {
            return FAIL(self, pair.key.line, "a key must be a name, not a list or a mapping");
        }
        if (strcmp(pair.key.text, "<<") != 0) {
            pairs[mapping->count++] = pair;
        } else if (merge.key.text) {
            return FAIL(self, pair.key.line, "<<: duplicate key; merge several as <<: [*a, *b]");
        } else {
            merge = pair;
        }
    }
    return check_key_count(self, mapping) &&
           (!merge.key.text || apply_merge(self, mapping, &merge));
}

static bool close_list(builder *self, const node *children, size_t count, node *list)
{
    node *items = arena_allocate(self->memory, count, sizeof *items);
    if (!items) {
        return no_memory(self);
    }
    for (size_t i = 0; i < count; i++) {
        items[i] = children[i];
    }
    list->kind = NODE_LIST;
    list->count = (uint32_t)count;
    list->items = items;
    return true;
}

static bool build_node(builder *self, const yaml_event_t *event, uint32_t depth, node *value);

static bool build_collection(builder *self, bool is_list, uint32_t depth, node *value)
{
    if (depth >= LIMIT_NESTING) {
        return FAIL(self, value->line, "nested deeper than the limit of %d levels", LIMIT_NESTING);
    }
    size_t first = self->stack_size;
    for (;;) {
        yaml_event_t event;
        if (!next_event(self, &event)) {
            return false;
        }
        if (event.type == YAML_SEQUENCE_END_EVENT || event.type == YAML_MAPPING_END_EVENT) {
            break;
        }
        node child;
        bool built = build_node(self, &event, depth + 1, &child) && push(self, child);
        yaml_event_delete(&event);
        if (!built) {
            return false;
        }
    }
    size_t count = self->stack_size - first;
    const node *children = count > 0 ? &self->stack[first] : NULL;
    self->stack_size = first;
    return is_list ? close_list(self, children, count, value)
                   : close_mapping(self, children, count, value);
}

static bool build_node(builder *self, const yaml_event_t *event, uint32_t depth, node *value)
{
    *value = (node){.line = line_of(self, event->start_mark) & 0x3FFFFFFFU};
    uint64_t weight_before = self->weight++;
    const yaml_char_t *name;
    bool built;
    switch (event->type) {
    case YAML_ALIAS_EVENT:
        return build_alias(self, (const char *)event->data.alias.anchor, value);
    case YAML_SCALAR_EVENT:
        name = event->data.scalar.anchor;
        built = build_scalar(self, event, value);
        break;
    case YAML_SEQUENCE_START_EVENT:
        name = event->data.sequence_start.anchor;
        built = build_collection(self, true, depth, value);
        break;
    default:
        name = event->data.mapping_start.anchor;
        built = build_collection(self, false, depth, value);
        break;
    }
    return built &&
           (!name || define_anchor(self, (const char *)name, *value, self->weight - weight_before));
}

/* Empty documents, as a stray --- makes, are passed over. */
static bool build_root(builder *self, const yaml_event_t *event)
{
    node value;
    if (!build_node(self, event, 0, &value)) {
        return false;
    }
    if (node_is_blank(&value)) {
        return true;
    }
    if (!node_is_blank(&self->root)) {
        return FAIL(self, value.line, "a second YAML document starts here; a file holds one");
    }
    self->root = value;
    return true;
}

static bool build_stream(builder *self)
{
    for (;;) {
        yaml_event_t event;
        if (!next_event(self, &event)) {
            return false;
        }
        yaml_event_type_t type = event.type;
        bool frames = type == YAML_STREAM_START_EVENT || type == YAML_STREAM_END_EVENT ||
                      type == YAML_DOCUMENT_START_EVENT || type == YAML_DOCUMENT_END_EVENT;
        bool built = frames || build_root(self, &event);
        yaml_event_delete(&event);
        if (!built || type == YAML_STREAM_END_EVENT) {
            return built;
        }
    }
}

/* libyaml compares each %TAG with all the others before it yields any event. */
static bool check_directives(builder *self)
{
    uint32_t count = 0;
    for (size_t i = 0; i < self->text->size; i++) {
        const char *at = &self->text->bytes[i];
        count += *at == '%' && strncmp(at, "%TAG", strlen("%TAG")) == 0;
    }
    return count <= LIMIT_DIRECTIVES ||
           FAIL(self, 0, "more than the limit of %d %%TAG directives", LIMIT_DIRECTIVES);
}

bool tree_build(const char *name, const source *text, bool in_file, arena *memory, node *root,
                scenario_error *error)
{
    builder *self = calloc(1, sizeof *self);
    if (!self || !yaml_parser_initialize(&self->parser)) {
        free(self);
        return scenario_error_no_memory(error, name);
    }
    self->name = name;
    self->in_file = in_file;
    self->root = node_from_text("");
    self->text = text;
    self->memory = memory;
    self->error = error;
    yaml_parser_set_encoding(&self->parser, YAML_UTF8_ENCODING);
    yaml_parser_set_input_string(&self->parser, (const unsigned char *)text->bytes, text->size);
    bool built = check_directives(self) && build_stream(self);
    *root = self->root;
    yaml_parser_delete(&self->parser);
    free(self->stack);
    free(self);
    return built;
}
