/* The keys of PUCCH-ConfigDedicated that say where a UE's HARQ-ACK goes. */
#include "ltecsi/config.h"
#include "scenario/keys.h"
#include "scenario/reader.h"

#define ACK(member) FIELD(ltecsi_harq_ack_config, member)
#define WIDE(member) FIELD(ltecsi_wide_resource, member)

static bool parse_one_list(option_reader *reader, const option *self, const node *list,
                           uint16_t *resources)
{
    const option as_number = {self->name, OPTION_INTEGER, .field = {0, sizeof *resources},
                              .min = self->min, .max = self->max};
    if (list->kind != NODE_LIST || list->count == 0 || list->count > LTECSI_ACK_INDICATORS) {
        return reader_refuse_value(reader, self, list);
    }
    for (uint32_t index = 0; index < list->count; index++) {
        if (!reader_read_scalar(reader, &as_number, &list->items[index], &resources[index])) {
            return false;
        }
    }
    return true;
}

static bool parse_selection_lists(option_reader *reader, const option *self, const node *value,
                                  void *field)
{
    ltecsi_harq_ack_config *config = field;
    if (value->kind != NODE_LIST || value->count == 0 || value->count > 2) {
        return reader_refuse_value(reader, self, value);
    }
    for (uint32_t index = 0; index < value->count; index++) {
        if (!parse_one_list(reader, self, &value->items[index], config->channel_selection[index])) {
            return false;
        }
    }
    config->n_channel_selection = (uint8_t)value->items->count;
    return value->items[value->count - 1].count == value->items->count ||
           option_fail(reader, value, NULL, "its two lists must be equally long");
}

static const option wide_options[] = {
    {"startingPRB", OPTION_INTEGER, WIDE(first_prb), .min = 0, .max = 109, .required = true,
     .help = "the first PRB"},
    {"numberOfPRB", OPTION_INTEGER, WIDE(n_prbs), .min = 1, .max = 8,
     .help = "format 4: the size, as a count of PRBs"},
    {"cdm-index", OPTION_INTEGER, WIDE(cdm_index), .min = 0, .max = 1, .absent = "0",
     .help = "format 5: the cover code"},
};
static const option_table wide_table = {NULL, OPTIONS(wide_options)};

static const option_choice feedback_modes[] = {{"bundling", false}, {"multiplexing", true}, {0}};
static const option_choice codebooks[] = {{"cc", false}, {"dai", true}, {0}};

static const option harq_ack_options[] = {
    {"tdd-AckNackFeedbackMode", OPTION_ENUM, ACK(tdd_multiplexing), .choices = feedback_modes,
     .absent = "bundling", .help = "in TDD, without pucch-Format"},
    {"n1PUCCH-AN-CS-List", OPTION_CUSTOM, .field = {0, sizeof(ltecsi_harq_ack_config)},
     .parse = parse_selection_lists, .min = 0, .max = 2047,
     .allowed = "1 or 2 lists of 1 to 4 resources, each 0 to 2047",
     .help = "channel selection: the resources that an SCell's DCI can name"},
    {"n3PUCCH-AN-List", OPTION_INTEGER, ARRAY(ltecsi_harq_ack_config, format3),
     COUNT(ltecsi_harq_ack_config, n_format3), .min = 0, .max = 549,
     .help = "likewise for format 3, which formats 4 and 5 use for up to 22 bits"},
    {"resourceConfiguration", OPTION_GROUP, ARRAY(ltecsi_harq_ack_config, format45),
     COUNT(ltecsi_harq_ack_config, n_format45), .table = &wide_table,
     .help = "likewise for format 4 or 5"},
    {"spatialBundlingPUCCH", OPTION_BOOL, ACK(spatial_bundling_pucch),
     .help = "one bit answers both codewords; for formats 4 and 5, or over 5 cells"},
    {"spatialBundlingPUSCH", OPTION_BOOL, ACK(spatial_bundling_pusch),
     .help = "likewise on the PUSCH"},
    {"codebooksizeDetermination", OPTION_ENUM, ACK(codebook_by_dai), .choices = codebooks,
     .absent = "cc", .help = "the raw HARQ-ACK of dai cannot be read"},
};
const option_table harq_ack_table = {"A UE's HARQ-ACK", OPTIONS(harq_ack_options)};
