/* ltecsi import: a scenario from Wireshark's decoding of RRC messages. */
#include "import/import.h"
#include "cli/command.h"
#include "cli/output_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef struct import_flags {
    import_options import;
    uint8_t tdd[2];
    uint32_t n_tdd;
    const char *output;
} import_flags;

static const option_choice bandwidths[] = {{"6", 6},   {"15", 15},   {"25", 25}, {"50", 50},
                                           {"75", 75}, {"100", 100}, {NULL, 0}};
static const option_choice ports[] = {{"1", 1}, {"2", 2}, {"4", 4}, {NULL, 0}};

#define FLAG(member) FIELD(import_flags, import.member)

static const option options[] = {
    {"bandwidth", OPTION_INTEGER, FLAG(bandwidth), .choices = bandwidths, .unit = "PRBs",
     .help = "downlink bandwidth, where the capture does not tell it"},
    {"ports", OPTION_INTEGER, FLAG(ports), .choices = ports, .help = "CRS ports, likewise"},
    {"fdd", OPTION_BOOL, FLAG(fdd), .help = "the duplex mode is FDD, likewise"},
    {"tdd", OPTION_INTEGER, ARRAY(import_flags, tdd), COUNT(import_flags, n_tdd), .min = 0,
     .max = 10,
     .help = "uplink-downlink and special subframe configuration, such as 2,7, likewise"},
    {"category", OPTION_INTEGER, FLAG(category), .min = 1, .max = 12,
     .help = "UE category, likewise"},
    {"transmission-mode", OPTION_INTEGER, FLAG(transmission_mode), .min = 1, .max = 10,
     .help = "of a UE whose connection began before the capture, likewise"},
    {"until", OPTION_INTEGER, FLAG(until), .min = 1, .max = UINT32_MAX,
     .help = "the last frame to read"},
    {"rnti", OPTION_INTEGER, FLAG(rnti), .min = 1, .max = 65523, .help = "only this UE"},
    {"last", OPTION_BOOL, FLAG(last), .help = "only the last connection of each RNTI or device"},
    {"name", OPTION_TEXT, FLAG(name), .help = "the scenario's name"},
    {"output", OPTION_TEXT, FIELD(import_flags, output), .absent = "standard output",
     .help = "the file to write, whole or not at all"},
    {"unchecked", OPTION_BOOL, FLAG(unchecked),
     .help = "write the scenario even if ltecsi check would refuse it"},
};

static const option_table flag_table = {"import", OPTIONS(options)};

static bool save(const char *path, const import_result *result, scenario_error *error)
{
    output_file file = {0};
    bool saved = output_file_open(&file, path, error);
    if (saved) {
        fwrite(result->text, 1, result->size, file.stream);
        saved = output_file_check(&file, error) && output_file_close(&file, error) &&
                output_file_commit(&file, error);
    }
    output_file_release(&file);
    return saved;
}

static exit_status convert(const char *name, FILE *file, const import_options *given,
                           const char *output)
{
    import_result result;
    scenario_error error;
    if (!import_stream(name, file, given, &result, &error)) {
        return command_fail("%s", error.message);
    }
    const bool saved = save(output, &result, &error);
    free(result.text);
    if (!saved) {
        return command_fail("%s", error.message);
    }
    if (result.n_notes > 0) {
        fflush(stdout);
        fprintf(stderr,
                "ltecsi: UEs: %u. Notes on what is assumed or left out: %u; see \"# note:\"\n",
                result.n_ues, result.n_notes);
    }
    return EXIT_OK;
}

static exit_status run(const void *parsed, const char *path)
{
    const import_flags *flags = parsed;
    import_options given = flags->import;
    given.tdd = flags->n_tdd > 0;
    given.subframe_assignment = flags->tdd[0];
    given.special_subframe_pattern = flags->tdd[1];
    if (given.tdd && (flags->n_tdd != 2 || flags->tdd[0] > 6)) {
        return command_fail("--tdd: must be CONFIG,SPECIAL with 0-6 and 0-10, such as 2,7");
    }
    if (given.tdd && given.fdd) {
        return command_fail("--fdd and --tdd exclude each other");
    }
    const char *output = flags->output ? flags->output : "-";
    if (strcmp(path, "-") == 0) {
        return convert("<stdin>", stdin, &given, output);
    }
    if (output_file_is_same(path, output)) {
        return command_fail("--output: %s is the input", output);
    }
    FILE *file = fopen(path, "rb");
    if (!file) {
        return command_fail("%s: %s", path, strerror(errno));
    }
    const exit_status status = convert(path, file, &given, output);
    fclose(file);
    return status;
}

const command import_command = {
    .name = "import",
    .summary = "make a scenario of the RRC messages in the output of tshark -T json",
    .flags = &flag_table,
    .flags_size = sizeof(import_flags),
    .run_on_file = run,
};
