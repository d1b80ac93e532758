/* The fields of a replay record. Under `expect` they are only checked here; the command compares
 * them. */
#include "ltecsi/base.h"
#include "scenario/keys.h"
#include "scenario/reader.h"

#define NUMBER(name, low, high, text)                                                              \
    {                                                                                              \
        name, OPTION_INTEGER, NOT_STORED, .min = (low), .max = (high), .help = (text)              \
    }
#define NUMBERS(name, limit, high, text)                                                           \
    {                                                                                              \
        name, OPTION_INTEGER, NOT_STORED, .max_items = (limit), .max = (high), .help = (text)      \
    }
#define INDEX(name, text) NUMBER(name, 0, UINT16_MAX, text)
#define CQIS(text) NUMBERS("cqi", LTECSI_MAX_CODEWORDS, LTECSI_MAX_CQI, text)

static const option subband_options[] = {
    NUMBER("part", 0, 3, "the bandwidth part"),
    NUMBER("index", 0, LTECSI_MAX_SUBBANDS - 1, "the subband, from the carrier's lowest"),
    CQIS("its CQI for each codeword"),
    INDEX("i2", "type 1a: its second PMI"),
};
static const option_table subband_table = {NULL, OPTIONS(subband_options)};

static const option selected_options[] = {
    NUMBERS("subbands", LTECSI_MAX_SUBBANDS, LTECSI_MAX_SUBBANDS - 1, "from 0, ascending"),
    CQIS("their CQI for each codeword"),
    INDEX("pmi", "their PMI, or i2 in a dual codebook"),
};
static const option_table selected_table = {NULL, OPTIONS(selected_options)};

static bool check_cqi_list(option_reader *reader, const option *self, const node *value,
                           void *field)
{
    static const option cqi = NUMBER("cqi", 0, LTECSI_MAX_CQI, NULL);
    if (value->kind != NODE_LIST || value->count > LTECSI_MAX_SUBBANDS) {
        return reader_refuse_value(reader, self, value);
    }
    for (uint32_t i = 0; i < value->count; i++) {
        if (!reader_read_scalar(reader, &cqi, &value->items[i], field)) {
            return false;
        }
    }
    return true;
}

static const option_choice statuses[] = {
    {"ok", 0},         {"not-due", 0}, {"bad-length", 0}, {"reserved", 0},
    {"restricted", 0}, {"stale", 0},   {"missed", 0},     {0},
};

static const option_choice kinds[] = {{"hybrid", 0}, {"short-tti", 0}, {0}};

static bool check_report_name(option_reader *reader, const option *self, const node *value,
                              void *field)
{
    (void)field;
    return node_is_scalar(value) || reader_refuse_value(reader, self, value);
}

static const option record_options[] = {
    {"tti", OPTION_INTEGER, NOT_STORED, .max = (double)INT64_MAX, .allowed = "an integer",
     .help = "from the event"},
    NUMBER("rnti", 1, UINT16_MAX, "from the event"),
    {"status", OPTION_ENUM, NOT_STORED, .choices = statuses, .help = "what became of the event"},
    NUMBER("serving_cell", 0, LTECSI_MAX_SERVING_CELLS - 1, "ServCellIndex"),
    NUMBER("process", 1, LTECSI_MAX_PROCESSES, "the CSI process id"),
    NUMBER("set", 0, LTECSI_MAX_SETS - 1, "the subframe set"),
    {"report", OPTION_CUSTOM, NOT_STORED, .parse = check_report_name,
     .help = "the periodic type, such as 2b, or the aperiodic mode, such as 3-1"},
    {"kind", OPTION_ENUM, NOT_STORED, .choices = kinds,
     .help = "only in a report of eMIMO-Type beside eMIMO-Type2, or on a short PUSCH"},
    NUMBER("cri", 0, LTECSI_MAX_RESOURCES - 1, "the CSI-RS resource"),
    NUMBER("resource", 0, LTECSI_MAX_RESOURCES - 1,
           "with csi-RS-NZP-Activation, whose CRI counts only activated resources: its place in "
           "csi-RS-Ports"),
    NUMBER("ri", 1, LTECSI_MAX_RANK, "the rank that the report carries or is conditioned on"),
    NUMBER("pti", 0, 1, "the precoding type indicator"),
    CQIS("the wideband CQI of each codeword"),
    INDEX("pmi", "the wideband index of a single-index codebook"),
    INDEX("i1", "the first index of a dual codebook, with subsampling undone"),
    INDEX("i11", "class A: the first index in the first dimension"),
    INDEX("i12", "class A: in the second dimension"),
    INDEX("i13", "the advanced codebook: the second beam"),
    NUMBER("rpi", 0, 3, "its relative power"),
    INDEX("i2", "the second index, with subsampling undone"),
    {"subband", OPTION_GROUP, NOT_STORED, .table = &subband_table, .help = "types 1 and 1a"},
    {"subband_cqi", OPTION_CUSTOM, NOT_STORED, .max_items = LTECSI_MAX_CODEWORDS,
     .parse = check_cqi_list, .allowed = "a list of CQIs",
     .help = "modes 3-x: a list for each codeword, lowest subband first"},
    NUMBERS("subband_pmi", LTECSI_MAX_SUBBANDS, UINT16_MAX,
            "modes 1-2 and 3-2: the PMI or i2 of each subband"),
    {"selected", OPTION_GROUP, NOT_STORED, .table = &selected_table, .help = "modes 2-x"},
    INDEX("due_ri_bits", "with bad-length: how long the RI part should be"),
    INDEX("due_cqi_bits", "with bad-length: how long the PUCCH payload or CQI/PMI part should be"),
};
const option_table record_table = {"A record", OPTIONS(record_options)};
