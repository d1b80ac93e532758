/* A YAML file as a tree of nodes. */
#ifndef SCENARIO_DOCUMENT_H
#define SCENARIO_DOCUMENT_H

#include "scenario/error.h"
#include "scenario/node.h"

typedef struct document document;

struct document {
    const char *name; /* of the file, for messages */
    node root;        /* blank in an empty file */
    arena memory;     /* holds the tree, and whatever is read from it */
};

/* Reads a file, or standard input for "-". NULL on failure. */
document *document_load(const char *path, scenario_error *error);
document *document_parse(const char *name, const char *bytes, size_t size, scenario_error *error);

/* A copy to override and read apart. It shares the tree, so `trunk` must outlive it. */
document *document_branch(const document *trunk, scenario_error *error);

/* Applies "path=value", such as ues[0].cqi-ReportPeriodic.ri-ConfigIndex=322. The value is YAML.
 * A list without an index stands for each of its items. */
bool document_override(document *file, const char *assignment, scenario_error *error);

void document_free(document *file);

#endif
