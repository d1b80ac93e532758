/* Changes that keep a text well formed, which changes of single bytes seldom do. */
#ifndef TEST_FUZZ_MUTATE_H
#define TEST_FUZZ_MUTATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct mutant {
    char *text; /* not terminated */
    size_t size, capacity;
    uint64_t random;
} mutant;

/* Each changes a number, or removes, repeats or brings in a part: a member of a JSON object, or a
 * YAML key with its value. False if the text is as it was. */
bool mutate_json(mutant *subject);
bool mutate_yaml(mutant *subject);

#endif
