/*
 * A subcommand of ltecsi. Each is one file that defines a `command`, which main.c lists.
 *
 * Its flags are an option table whose names have no dashes: "json" is --json. A bool takes no
 * value; the others take `--name VALUE` or `--name=VALUE`, and a list takes commas; a list of
 * texts takes one item each time that its flag is given. main.c parses them, answers --help, loads
 * the scenario, and checks that the output was written.
 */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "scenario/scenario.h"

typedef enum exit_status {
    EXIT_OK = 0,
    EXIT_MISMATCH = 1, /* it ran, but something that should hold does not */
    EXIT_INVALID = 2   /* a bad command line, file or configuration */
} exit_status;

typedef struct command {
    const char *name;
    const char *summary; /* a phrase, for --help */
    bool takes_scenario;
    const option_table *flags;
    size_t flags_size; /* of the struct that the table fills */
    /* `loaded` is NULL unless it takes a scenario. */
    exit_status (*run)(const void *flags, scenario *loaded);
    /* In place of `run`, for a command whose file is no scenario. */
    exit_status (*run_on_file)(const void *flags, const char *path);
} command;

/* The row of --json, for a flags struct with a `bool json`. */
#define JSON_FLAG(type)                                                                            \
    {                                                                                              \
        "json", OPTION_BOOL, FIELD(type, json), .help = "print JSON instead of a table"            \
    }

/* Prints "ltecsi: " and the message on standard error, and returns EXIT_INVALID. */
exit_status command_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

extern const command check_command, compare_command, import_command, keys_command, plan_command,
    replay_command, sim_command, tbs_command;

#endif
