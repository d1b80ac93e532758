#include "scenario/document.h"

#include "scenario/tree.h"

#include <stdlib.h>
#include <string.h>

/* Frees the text. */
static document *create(const char *name, source *text, scenario_error *error)
{
    document *file = calloc(1, sizeof *file);
    if (file) {
        file->name = arena_copy_text(&file->memory, name, strlen(name));
    }
    bool built = file && file->name
                     ? tree_build(name, text, true, &file->memory, &file->root, error)
                     : scenario_error_no_memory(error, name);
    free(text->bytes);
    if (!built) {
        document_free(file);
        return NULL;
    }
    return file;
}

document *document_parse(const char *name, const char *bytes, size_t size, scenario_error *error)
{
    source text;
    return source_decode(name, bytes, size, &text, error) ? create(name, &text, error) : NULL;
}

document *document_load(const char *path, scenario_error *error)
{
    const char *name = strcmp(path, "-") == 0 ? "<stdin>" : path;
    source text;
    return source_load(path, name, &text, error) ? create(name, &text, error) : NULL;
}

document *document_branch(const document *trunk, scenario_error *error)
{
    document *branch = calloc(1, sizeof *branch);
    if (branch) {
        *branch = (document){.name = trunk->name, .root = trunk->root};
    } else {
        scenario_error_no_memory(error, trunk->name);
    }
    return branch;
}

bool document_override(document *file, const char *assignment, scenario_error *error)
{
    const char *equals = strchr(assignment, '=');
    if (!equals || equals == assignment) {
        return scenario_error_set(error, assignment, 0, "write KEY=VALUE, such as seed=2");
    }
    source text;
    if (!source_decode(assignment, equals + 1, strlen(equals + 1), &text, error)) {
        return false;
    }
    node value;
    bool built = tree_build(assignment, &text, false, &file->memory, &value, error);
    free(text.bytes);
    if (!built) {
        return false;
    }
    const char *path = arena_copy_text(&file->memory, assignment, (size_t)(equals - assignment));
    const char *problem =
        path ? node_assign(&file->memory, &file->root, path, value) : "out of memory";
    return !problem || scenario_error_set(error, assignment, 0, "%s", problem);
}

void document_free(document *file)
{
    if (file) {
        arena_free(&file->memory);
        free(file);
    }
}
