/* The scenarios that ltecsi compare sets side by side: the file with each combination of values. */
#ifndef CLI_COMPARE_VARIANTS_H
#define CLI_COMPARE_VARIANTS_H

#include "scenario/arena.h"
#include "scenario/scenario.h"

enum {
    VARIANTS_MAX = 64,
    VARIANTS_MAX_AXES = 8
};

/* One key, and the values that it takes in turn, as YAML. */
typedef struct variant_axis {
    const char *key;
    const char *values[VARIANTS_MAX];
    uint32_t n_values;
} variant_axis;

/* Start from a zeroed struct. */
typedef struct variants {
    variant_axis axes[VARIANTS_MAX_AXES];
    uint32_t n_axes;
    scenario scenarios[VARIANTS_MAX]; /* the last axis changes fastest */
    uint32_t count;
    arena memory;
} variants;

/* `values` has commas between them; those inside brackets or quotes belong to a value. */
bool variants_add_axis(variants *set, const char *key, size_t key_length, const char *values,
                       scenario_error *error);

/* Makes and checks every combination. `base` must outlive them. */
bool variants_load(variants *set, const scenario *base, scenario_error *error);

const char *variants_value(const variants *set, uint32_t variant, uint32_t axis);

void variants_release(variants *set);

#endif
