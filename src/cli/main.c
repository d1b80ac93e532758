#include "cli/arguments.h"
#include "ltecsi/jemalloc.h"
#include "scenario/document.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static const command *const commands[] = {
    &check_command, &plan_command, &replay_command,  &keys_command,
    &tbs_command,   &sim_command,  &compare_command, &import_command,
};

enum {
    N_COMMANDS = sizeof commands / sizeof commands[0]
};

static void print_usage(FILE *file)
{
    fputs("Usage: ltecsi COMMAND [OPTION]... [FILE]\n\n"
          "Decodes LTE CSI reports and schedules the downlink, as a YAML scenario describes.\n\n",
          file);
    for (size_t i = 0; i < N_COMMANDS; i++) {
        fprintf(file, "  %-10s %s\n", commands[i]->name, commands[i]->summary);
    }
    fputs("  --version  print the version\n"
          "  --help     print this text, or after a command its options\n\n"
          "Exit status: 0 if all is well, 1 if an expectation fails, 2 for invalid input.\n",
          file);
}

static bool load_scenario(const arguments *parsed, scenario *loaded, scenario_error *error)
{
    document *file = document_load(parsed->path, error);
    for (size_t i = 0; file && i < parsed->n_overrides; i++) {
        if (!document_override(file, parsed->overrides[i], error)) {
            document_free(file);
            return false;
        }
    }
    return scenario_read(file, loaded, error);
}

static exit_status run_parsed(const command *chosen, const arguments *parsed)
{
    if (parsed->help) {
        arguments_print_help(chosen);
        return EXIT_OK;
    }
    if (chosen->run_on_file) {
        return chosen->run_on_file(parsed->flags, parsed->path);
    }
    if (!chosen->takes_scenario) {
        return chosen->run(parsed->flags, NULL);
    }
    scenario loaded;
    scenario_error error;
    if (!load_scenario(parsed, &loaded, &error)) {
        return command_fail("%s", error.message);
    }
    const ltecsi_status reserved =
        ltecsi_jemalloc_create(scenario_footprint(&loaded), &loaded.allocator);
    const exit_status status =
        reserved == LTECSI_OK
            ? chosen->run(parsed->flags, &loaded)
            : command_fail("cannot reserve the eNB's memory: %s", ltecsi_status_name(reserved));
    ltecsi_jemalloc_destroy(&loaded.allocator);
    scenario_free(&loaded);
    return status;
}

static exit_status run_command(const command *chosen, int argc, char **argv)
{
    arguments parsed;
    scenario_error error;
    exit_status status = arguments_parse(chosen, argc, argv, &parsed, &error)
                             ? run_parsed(chosen, &parsed)
                             : command_fail("%s", error.message);
    arena_free(&parsed.memory);
    return status;
}

static exit_status dispatch(int argc, char **argv)
{
    if (argc < 2) {
        print_usage(stderr);
        return EXIT_INVALID;
    }
    const char *name = argv[1];
    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0 || strcmp(name, "help") == 0) {
        print_usage(stdout);
        return EXIT_OK;
    }
    if (strcmp(name, "--version") == 0) {
        printf("ltecsi %s\n", ltecsi_version());
        return EXIT_OK;
    }
    for (size_t i = 0; i < N_COMMANDS; i++) {
        if (strcmp(name, commands[i]->name) == 0) {
            return run_command(commands[i], argc - 2, argv + 2);
        }
    }
    command_fail("%s: unknown command", name);
    print_usage(stderr);
    return EXIT_INVALID;
}

int main(int argc, char **argv)
{
    exit_status status = dispatch(argc, argv);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status != EXIT_INVALID) {
        status = command_fail("cannot write the output: %s", strerror(errno));
    }
    return (int)status;
}
