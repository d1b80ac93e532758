/* A subcommand's part of the command line. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "cli/command.h"
#include "scenario/arena.h"

typedef struct arguments {
    bool help;
    void *flags;            /* the command's own struct */
    const char *path;       /* of the scenario, or other file */
    const char **overrides; /* the values of --set */
    size_t n_overrides;
    arena memory; /* the caller frees it, also on failure */
} arguments;

/* `argv` starts after the subcommand's name. With --help, nothing else is looked at. */
bool arguments_parse(const command *chosen, int argc, char **argv, arguments *parsed,
                     scenario_error *error);

void arguments_print_help(const command *chosen);

#endif
