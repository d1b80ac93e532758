#include "scenario/node.h"

#include "scenario/file_limits.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

node node_from_text(const char *text)
{
    return (node){.kind = NODE_PLAIN, .count = (uint32_t)strlen(text), .text = text};
}

bool node_is_blank(const node *value)
{
    return value->kind == NODE_PLAIN && value->count == 0;
}

/* NULL if `mapping` is something else, or lacks the key. */
static const node_pair *find_pair(const node *mapping, const char *key)
{
    for (uint32_t i = 0; mapping->kind == NODE_MAPPING && i < mapping->count; i++) {
        if (node_same_name(mapping->pairs[i].key.text, key)) {
            return &mapping->pairs[i];
        }
    }
    return NULL;
}

bool node_is_null(const node *value)
{
    if (value->kind == NODE_MAPPING) {
        return value->count == 1 && find_pair(value, "release");
    }
    return value->kind == NODE_PLAIN &&
           (strcmp(value->text, "~") == 0 || strcasecmp(value->text, "null") == 0 ||
            strcasecmp(value->text, "release") == 0);
}

const node *node_unwrap(const node *value)
{
    const node_pair *setup = value->count == 1 ? find_pair(value, "setup") : NULL;
    return setup ? &setup->value : value;
}

static int fold(char letter)
{
    if (letter == '_') {
        return '-';
    }
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

/* The end of a name, or a suffix such as -r9, -v1250 or -v10i0. */
static bool ends_name(const char *rest)
{
    if (!*rest) {
        return true;
    }
    if (fold(rest[0]) != '-' || (fold(rest[1]) != 'r' && fold(rest[1]) != 'v') ||
        !isdigit((unsigned char)rest[2])) {
        return false;
    }
    for (rest += 3; isalnum((unsigned char)*rest);) {
        rest++;
    }
    return !*rest;
}

/* TS 36.331 tells the triggers of the 3-bit request from those of the 2-bit one by suffix alone. */
static bool suffix_counts(const char *name, size_t stem)
{
    return name[stem] && strncasecmp(name, "aperiodicCSI", strlen("aperiodicCSI")) == 0 &&
           strcasecmp(&name[stem + 1], "v1310") == 0;
}

bool node_same_name(const char *one, const char *other)
{
    for (size_t i = 0;; i++) {
        if (ends_name(&one[i])) {
            return ends_name(&other[i]) && suffix_counts(one, i) == suffix_counts(other, i);
        }
        if (fold(one[i]) != fold(other[i])) {
            return false;
        }
    }
}

const node *node_get(const node *mapping, const char *key)
{
    const node_pair *pair = find_pair(mapping, key);
    return pair && !node_is_null(&pair->value) ? node_unwrap(&pair->value) : NULL;
}

typedef struct path_step {
    char key[80];
    bool is_index;
    size_t index;
    const char *rest;
} path_step;

static path_step first_step(const char *path)
{
    path_step step = {.is_index = *path == '['};
    path += step.is_index || *path == '.';
    size_t length = strcspn(path, ".[");
    memcpy(step.key, path, length < sizeof step.key ? length : sizeof step.key - 1);
    step.index = isdigit((unsigned char)*path) ? strtoul(path, NULL, 10) : SIZE_MAX;
    step.rest = path + length;
    return step;
}

uint32_t node_locate(const node *root, const char *path)
{
    const node *at = root;
    uint32_t line = root->line;
    while (path && *path) {
        path_step step = first_step(path);
        path = step.rest;
        if (!step.is_index) {
            const node_pair *pair = find_pair(at, step.key);
            if (!pair) {
                break;
            }
            at = node_unwrap(&pair->value);
            line = pair->key.line;
        } else if (at->kind == NODE_LIST && step.index < at->count) {
            at = &at->items[step.index];
            line = at->line;
        }
    }
    return line;
}

bool node_merge(arena *memory, node *mapping, const node *base)
{
    node_pair *pairs = arena_allocate(memory, mapping->count + base->count, sizeof *pairs);
    if (!pairs) {
        return false;
    }
    uint32_t count = 0;
    for (; count < mapping->count; count++) {
        pairs[count] = mapping->pairs[count];
    }
    for (uint32_t i = 0; i < base->count; i++) {
        if (!find_pair(mapping, base->pairs[i].key.text)) {
            pairs[count++] = base->pairs[i];
        }
    }
    mapping->pairs = pairs;
    mapping->count = count;
    return true;
}

static const char *assign_at(arena *memory, node *at, const char *path, node value, uint32_t depth);

static const char *assign_in_list(arena *memory, node *list, const char *path, node value,
                                  uint32_t depth)
{
    path_step step = first_step(path);
    if (step.is_index && step.index >= list->count) {
        return "the list has no such item; they count from 0";
    }
    node *items = arena_allocate(memory, list->count, sizeof *items);
    if (!items) {
        return "out of memory";
    }
    const char *problem = NULL;
    for (uint32_t i = 0; i < list->count; i++) {
        items[i] = list->items[i];
        if (!problem && (!step.is_index || i == step.index)) {
            problem =
                assign_at(memory, &items[i], step.is_index ? step.rest : path, value, depth + 1);
        }
    }
    list->items = items;
    return problem;
}

static const char *assign_at(arena *memory, node *at, const char *path, node value, uint32_t depth)
{
    if (!*path) {
        *at = value;
        return NULL;
    }
    if (depth >= LIMIT_NESTING) {
        return "the path is nested too deep";
    }
    *at = *node_unwrap(at);
    if (at->kind == NODE_LIST) {
        return assign_in_list(memory, at, path, value, depth);
    }
    path_step step = first_step(path);
    if (step.is_index) {
        return "only a list takes an index";
    }
    node base = at->kind == NODE_MAPPING ? *at : (node){.kind = NODE_MAPPING};
    const node_pair *old = find_pair(&base, step.key);
    node_pair *pairs = arena_allocate(memory, base.count + 1, sizeof *pairs);
    const char *key = arena_copy_text(memory, step.key, strlen(step.key));
    if (!pairs || !key) {
        return "out of memory";
    }
    for (uint32_t i = 0; i < base.count; i++) {
        pairs[i] = base.pairs[i];
    }
    node_pair *pair = &pairs[old ? (uint32_t)(old - base.pairs) : base.count++];
    if (!old || !*step.rest) {
        *pair = (node_pair){node_from_text(key), node_from_text("")};
    }
    base.pairs = pairs;
    *at = base;
    return assign_at(memory, &pair->value, step.rest, value, depth + 1);
}

const char *node_assign(arena *memory, node *root, const char *path, node value)
{
    return assign_at(memory, root, path, value, 0);
}
