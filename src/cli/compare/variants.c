#include "cli/compare/variants.h"

#include "scenario/document.h"
#include "scenario/text.h"

#include <string.h>

static const char *end_of_value(const char *text)
{
    const char *quote = NULL;
    for (int depth = 0; *text && (*text != ',' || depth > 0 || quote); text++) {
        if (quote) {
            quote = *text == *quote ? NULL : quote;
        } else if (*text == '"' || *text == '\'') {
            quote = text;
        } else {
            depth += (*text == '[' || *text == '{') - (*text == ']' || *text == '}');
        }
    }
    return text;
}

static bool refuse_count(scenario_error *error)
{
    return scenario_error_set(error, NULL, 0, "a comparison has at most %d keys and %d variants",
                              VARIANTS_MAX_AXES, VARIANTS_MAX);
}

static bool add_values(variants *set, variant_axis *axis, const char *values, scenario_error *error)
{
    for (const char *end = values; axis->n_values == 0 || *end; values = end + 1) {
        values += strspn(values, " ");
        end = end_of_value(values);
        if (end == values) {
            return scenario_error_set(error, NULL, 0, "%s: a value is empty", axis->key);
        }
        if (axis->n_values == VARIANTS_MAX) {
            return refuse_count(error);
        }
        const char *value = arena_copy_text(&set->memory, values, (size_t)(end - values));
        if (!value) {
            return scenario_error_no_memory(error, NULL);
        }
        axis->values[axis->n_values++] = value;
    }
    return true;
}

bool variants_add_axis(variants *set, const char *key, size_t key_length, const char *values,
                       scenario_error *error)
{
    if (set->n_axes == VARIANTS_MAX_AXES) {
        return refuse_count(error);
    }
    variant_axis *axis = &set->axes[set->n_axes++];
    axis->key = arena_copy_text(&set->memory, key, key_length);
    if (!axis->key) {
        return scenario_error_no_memory(error, NULL);
    }
    if (node_same_name(axis->key, "seed")) {
        return scenario_error_set(error, NULL, 0,
                                  "seed: all variants run on the same seeds; see --seeds");
    }
    for (const variant_axis *earlier = set->axes; earlier < axis; earlier++) {
        if (node_same_name(earlier->key, axis->key)) {
            return scenario_error_set(error, NULL, 0, "%s: is varied twice", axis->key);
        }
    }
    return add_values(set, axis, values, error);
}

const char *variants_value(const variants *set, uint32_t variant, uint32_t axis)
{
    for (uint32_t later = set->n_axes - 1; later > axis; later--) {
        variant /= set->axes[later].n_values;
    }
    return set->axes[axis].values[variant % set->axes[axis].n_values];
}

static bool assign(variants *set, uint32_t variant, uint32_t axis, document *file,
                   scenario_error *error)
{
    const char *value = variants_value(set, variant, axis);
    const size_t size = strlen(set->axes[axis].key) + strlen(value) + sizeof "=";
    char *storage = arena_allocate(&set->memory, size, 1);
    if (!storage) {
        return scenario_error_no_memory(error, NULL);
    }
    text_buffer assignment = text_begin(storage, size);
    text_add(&assignment, "%s=%s", set->axes[axis].key, value);
    return document_override(file, storage, error);
}

bool variants_load(variants *set, const scenario *base, scenario_error *error)
{
    uint32_t total = 1;
    for (uint32_t axis = 0; axis < set->n_axes; axis++) {
        total *= set->axes[axis].n_values;
        if (total > VARIANTS_MAX) {
            return refuse_count(error);
        }
    }
    for (; set->count < total; set->count++) {
        document *file = document_branch(base->document, error);
        for (uint32_t axis = 0; file && axis < set->n_axes; axis++) {
            if (!assign(set, set->count, axis, file, error)) {
                document_free(file);
                return false;
            }
        }
        if (!scenario_read(file, &set->scenarios[set->count], error)) {
            return false;
        }
        set->scenarios[set->count].allocator = base->allocator;
    }
    return true;
}

void variants_release(variants *set)
{
    for (uint32_t i = 0; i < set->count; i++) {
        scenario_free(&set->scenarios[i]);
    }
    arena_free(&set->memory);
}
