/* A YAML value with its line. Aliases and merge keys have been resolved. */
#ifndef SCENARIO_NODE_H
#define SCENARIO_NODE_H

#include "scenario/arena.h"

#include <stdbool.h>
#include <stdint.h>

typedef enum node_kind {
    NODE_PLAIN,  /* a scalar without quotes */
    NODE_QUOTED, /* any other scalar, which never means null */
    NODE_LIST,
    NODE_MAPPING
} node_kind;

typedef struct node node;
typedef struct node_pair node_pair;

/* It is kept to 16 bytes, as a long recording has tens of millions. */
struct node {
    unsigned kind : 2;
    unsigned line : 30;
    uint32_t count; /* of bytes, items or pairs */
    union {
        const char *text;
        const node *items;
        const node_pair *pairs;
    };
};

struct node_pair {
    node key, value;
};

static inline bool node_is_scalar(const node *value)
{
    return value->kind == NODE_PLAIN || value->kind == NODE_QUOTED;
}

/* A plain scalar on no line, for text that comes from elsewhere than a file. */
node node_from_text(const char *text);

/* Nothing at all stands after the colon. */
bool node_is_blank(const node *value);

/* null, ~ or ASN.1's release: the key counts as left out. */
bool node_is_null(const node *value);

/* What is inside ASN.1's {setup: ...}, or else the value itself. */
const node *node_unwrap(const node *value);

/* Whether two spellings name the same key or enumerator. Letter case, a release suffix such as
 * -r12 or -v1250, and _ for - make no difference. */
bool node_same_name(const char *one, const char *other);

/* The value of a key, unwrapped; NULL if it is left out or null. */
const node *node_get(const node *mapping, const char *key);

/* The line of a path such as "sCells[0].cell", or of as much of it as the file has. */
uint32_t node_locate(const node *root, const char *path);

/* Adds to `mapping` the pairs of `base` whose keys it lacks. False if memory runs out. */
bool node_merge(arena *memory, node *mapping, const node *base);

/* Sets the value at a path, adding keys as needed, and copying what it changes because aliases may
 * share it. A list without an index stands for each of its items. Returns NULL, or what is wrong.
 */
const char *node_assign(arena *memory, node *root, const char *path, node value);

#endif
