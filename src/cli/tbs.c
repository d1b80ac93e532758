/* ltecsi tbs: the size and code rate of one transport block on CRS, as the scheduler gets them. */
#include "cli/command.h"
#include "cli/table.h"
#include "ltecsi/tables.h"
#include "scenario/json.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct tbs_flags {
    ltecsi_cell_config cell;
    ltecsi_pdsch pdsch;
    uint8_t subframe, mcs, layers;
    bool qam256, json;
} tbs_flags;

typedef struct block {
    ltecsi_block_shape shape;
    ltecsi_mcs_entry mcs;
    uint32_t allocated_prbs, tbs, channel_bits;
    double code_rate;
} block;

/* Reads a number up to `max`, and moves `text` past it. */
static bool read_number(const char **text, uint8_t max, uint8_t *number)
{
    char *end = NULL;
    const unsigned long value = strtoul(*text, &end, 10);
    if (!isdigit((unsigned char)**text) || value > max) {
        return false;
    }
    *text = end;
    *number = (uint8_t)value;
    return true;
}

static bool skip(const char **text, char wanted)
{
    const bool found = **text == wanted;
    *text += found;
    return found;
}

static bool read_prb_range(const char **text, bool *prbs)
{
    uint8_t first = 0;
    if (!read_number(text, LTECSI_MAX_PRBS - 1, &first)) {
        return false;
    }
    uint8_t last = first;
    if (skip(text, '-') && (!read_number(text, LTECSI_MAX_PRBS - 1, &last) || last < first)) {
        return false;
    }
    for (uint32_t prb = first; prb <= last; prb++) {
        prbs[prb] = true;
    }
    return true;
}

static bool parse_prbs(option_reader *reader, const option *self, const node *value, void *field)
{
    const char *text = option_text(reader, value);
    if (!text) {
        return false;
    }
    bool valid = read_prb_range(&text, field);
    while (valid && skip(&text, ',')) {
        valid = read_prb_range(&text, field);
    }
    return (valid && !*text) || option_fail(reader, value, NULL, "must be %s", self->allowed);
}

static bool parse_tdd(option_reader *reader, const option *self, const node *value, void *field)
{
    ltecsi_cell_config *cell = field;
    const char *text = option_text(reader, value);
    if (!text) {
        return false;
    }
    cell->duplex = LTECSI_TDD;
    return (read_number(&text, 6, &cell->subframe_assignment) && skip(&text, ',') &&
            read_number(&text, 10, &cell->special_subframe_pattern) && !*text) ||
           option_fail(reader, value, NULL, "must be %s", self->allowed);
}

static const option options[] = {
    {"bandwidth", OPTION_INTEGER, FIELD(tbs_flags, cell.n_prbs), .min = 6, .max = 100,
     .unit = "PRBs", .required = true, .help = "downlink bandwidth: 6, 15, 25, 50, 75 or 100"},
    {"ports", OPTION_INTEGER, FIELD(tbs_flags, cell.crs_ports), .min = 1, .max = 4,
     .required = true, .help = "CRS ports: 1, 2 or 4"},
    {"control-symbols", OPTION_INTEGER, FIELD(tbs_flags, pdsch.control_symbols), .min = 1, .max = 4,
     .required = true, .help = "OFDM symbols of the control region: the CFI, plus 1 at 6 PRBs"},
    {"subframe", OPTION_INTEGER, FIELD(tbs_flags, subframe), .min = 0, .max = 9, .required = true,
     .help = "subframe number"},
    {"prbs", OPTION_CUSTOM, FIELD(tbs_flags, pdsch.prbs), .parse = parse_prbs, .required = true,
     .allowed = "PRBs and rising ranges from 0 to 99, such as 0-20,25,30-49",
     .help = "the allocation"},
    {"mcs", OPTION_INTEGER, FIELD(tbs_flags, mcs), .min = 0, .max = 31, .required = true,
     .help = "MCS index"},
    {"layers", OPTION_INTEGER, FIELD(tbs_flags, layers), .min = 1, .max = 4, .preset = "1",
     .help = "layers of this codeword"},
    {"256qam", OPTION_BOOL, FIELD(tbs_flags, qam256), .help = "use the 256QAM MCS table"},
    {"tdd", OPTION_CUSTOM, FIELD(tbs_flags, cell), .parse = parse_tdd, .absent = "FDD",
     .allowed = "CONFIG,SPECIAL with 0-6 and 0-10, such as 1,7",
     .help = "uplink-downlink and special subframe configuration"},
    JSON_FLAG(tbs_flags),
};

static const option_table flag_table = {"tbs", OPTIONS(options)};

static void print_json(const block *result)
{
    json out = {.file = stdout};
    json_begin_object(&out, NULL);
    json_integer(&out, "tbs", result->tbs);
    json_integer(&out, "code_blocks", ltecsi_code_blocks(result->tbs));
    json_integer(&out, "channel_bits", result->channel_bits);
    json_real(&out, "code_rate", result->code_rate, 6);
    json_bool(&out, "decodable", result->code_rate <= LTECSI_MAX_CODE_RATE);
    json_integer(&out, "modulation_order", result->mcs.modulation_order);
    json_integer(&out, "tbs_index", result->mcs.tbs_index);
    json_integer(&out, "prbs", result->allocated_prbs);
    json_integer(&out, "tbs_prbs", result->shape.n_prbs);
    json_integer(&out, "res", result->shape.n_res);
    json_end_object(&out);
}

static void print_table(const block *result)
{
    static const char *const modulations[] = {"QPSK", "16QAM", "64QAM", "256QAM"};
    static const table_column columns[] = {
        {"PRBs", 4, false},          {"REs", 5, false},       {"modulation", 10, true},
        {"I_TBS", 5, false},         {"TBS", 6, false},       {"code blocks", 11, false},
        {"channel bits", 12, false}, {"code rate", 9, false},
    };
    table out = TABLE_BEGIN(columns);
    table_cell(&out, "%u", result->allocated_prbs);
    table_cell(&out, "%u", result->shape.n_res);
    table_cell(&out, "%s", modulations[result->mcs.modulation_order / 2 - 1]);
    table_cell(&out, "%u", result->mcs.tbs_index);
    table_cell(&out, "%u", result->tbs);
    table_cell(&out, "%u", ltecsi_code_blocks(result->tbs));
    table_cell(&out, "%u", result->channel_bits);
    table_cell(&out, "%.4f", result->code_rate);
    if (result->shape.n_prbs != result->allocated_prbs) {
        printf("In this DwPTS the TBS is that of %u PRBs.\n", result->shape.n_prbs);
    }
    if (result->code_rate > LTECSI_MAX_CODE_RATE) {
        printf("Above a code rate of %g, a UE may skip a first transmission.\n",
               LTECSI_MAX_CODE_RATE);
    }
}

/* The flag behind a field that ltecsi_pdsch_shape() refuses. */
static const char *flag_of(const char *field)
{
    static const char *const flags[][2] = {
        {"dl-Bandwidth", "bandwidth"},
        {"antennaPortsCount", "ports"},
        {"control_symbols", "control-symbols"},
        {"tti", "subframe"},
    };
    for (size_t i = 0; i < sizeof flags / sizeof flags[0]; i++) {
        if (strcmp(field, flags[i][0]) == 0) {
            return flags[i][1];
        }
    }
    return field;
}

static exit_status run(const void *parsed, scenario *loaded)
{
    (void)loaded;
    const tbs_flags *flags = parsed;
    block result = {0};
    const ltecsi_mcs_table mcs_table = flags->qam256 ? LTECSI_MCS_256QAM : LTECSI_MCS_64QAM;
    if (ltecsi_mcs_lookup(mcs_table, flags->mcs, &result.mcs) != LTECSI_OK ||
        result.mcs.retransmission_only) {
        return command_fail("--mcs: %u has no size of its own in the %s table: a retransmission "
                            "with it keeps that of the first transmission",
                            flags->mcs, flags->qam256 ? "256QAM" : "64QAM");
    }

    /* Without CSI-RS, every scheme on CRS has the same REs in each layer. */
    ltecsi_pdsch pdsch = flags->pdsch;
    pdsch.tti = flags->subframe;
    pdsch.mimo = (ltecsi_mimo){.scheme = LTECSI_SCHEME_PORT_0, .layers = 1};
    ltecsi_error error;
    if (ltecsi_pdsch_shape(&flags->cell, &pdsch, &result.shape, &error) != LTECSI_OK) {
        return command_fail("--%s: %s", flag_of(error.field), error.reason);
    }
    for (uint32_t prb = 0; prb < LTECSI_MAX_PRBS; prb++) {
        result.allocated_prbs += pdsch.prbs[prb];
    }
    result.tbs = ltecsi_tbs(result.mcs.tbs_index, result.shape.n_prbs, flags->layers);
    result.channel_bits = result.shape.n_res * result.mcs.modulation_order * flags->layers;
    result.code_rate = ltecsi_code_rate(result.tbs, result.channel_bits);
    (flags->json ? print_json : print_table)(&result);
    return EXIT_OK;
}

const command tbs_command = {
    .name = "tbs",
    .summary = "work out the size and code rate of a transport block",
    .flags = &flag_table,
    .flags_size = sizeof(tbs_flags),
    .run = run,
};
