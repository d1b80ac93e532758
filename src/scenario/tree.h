/* Turns YAML text into nodes, within the limits of file_limits.h. The only user of libyaml. */
#ifndef SCENARIO_TREE_H
#define SCENARIO_TREE_H

#include "scenario/node.h"
#include "scenario/source.h"

/* `name` is for messages. Nodes have lines only if the text is `in_file`. No text gives a blank. */
bool tree_build(const char *name, const source *text, bool in_file, arena *memory, node *root,
                scenario_error *error);

#endif
