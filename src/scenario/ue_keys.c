/* The RRC configuration of a UE and of its serving cells. */
#include "ltecsi/config.h"
#include "scenario/keys.h"
#include "scenario/node.h"
#include "scenario/reader.h"
#include "scenario/scalar.h"

#define SERVING(member) FIELD(ltecsi_serving_cell_config, member)
#define UE(member) FIELD(ltecsi_ue_config, member)

/* The text of a key of cqi-ReportPeriodic in one process, or NULL. */
static const char *periodic_value(const node *process, const char *key)
{
    const node *periodic = node_get(process, "cqi-ReportPeriodic");
    const node *value = periodic ? node_get(periodic, key) : NULL;
    return value ? value->text : NULL;
}

/* The mapping of a serving cell's nth process, or NULL past the last. */
static const node *process_of(const node *serving_cell, uint32_t n)
{
    const node *listed = node_get(serving_cell, "csi-Processes");
    if (listed && listed->kind == NODE_LIST) {
        return n < listed->count ? &listed->items[n] : NULL;
    }
    const node *only = listed ? listed : serving_cell;
    return n == 0 ? only : NULL;
}

static bool take_pucch_resource(option_reader *reader, const node *mapping,
                                ltecsi_serving_cell_config *cell)
{
    bool known = false;
    for (uint32_t n = 0; process_of(mapping, n); n++) {
        const char *text = periodic_value(process_of(mapping, n), "cqi-PUCCH-ResourceIndex");
        int64_t resource;
        if (!text || !scalar_integer(text, &resource)) {
            continue;
        }
        if (known && resource != cell->pucch_resource) {
            return option_fail(reader, mapping, "csi-Processes",
                               "they share one cqi-PUCCH-ResourceIndex, but give %u and %s",
                               cell->pucch_resource, text);
        }
        cell->pucch_resource = (uint16_t)resource;
        known = true;
    }
    return true;
}

/* Both ways to give a process fill processes[0], so the library could not tell them apart. */
static bool finish_serving_cell(option_reader *reader, const node *mapping, void *target)
{
    ltecsi_serving_cell_config *cell = target;
    bool lists_processes = cell->transmission_mode == 10;
    if (!lists_processes && cell->n_processes > 0) {
        return option_fail(reader, mapping, "csi-Processes",
                           "only TM10 has them; in TM%u the keys stand in the serving cell",
                           cell->transmission_mode);
    }
    for (size_t i = 0; lists_processes && i < process_table.n_options; i++) {
        const char *key = process_table.options[i].name;
        if (option_given(mapping, key)) {
            return option_fail(reader, mapping, key, "in TM10 it goes in an item of csi-Processes");
        }
    }
    return take_pucch_resource(reader, mapping, cell);
}

static const option listed_process_options[] = {
    {"csi-ProcessId", OPTION_INTEGER, FIELD(ltecsi_process_config, id), .min = 1,
     .max = LTECSI_MAX_PROCESSES, .required = true, .help = "unique in the serving cell"},
    {NULL, OPTION_INLINE, SAME_STRUCT, .table = &process_table},
};
static const option_table listed_process_table = {NULL, OPTIONS(listed_process_options)};

static const option_choice layers[] = {
    {"twoLayers", 2}, {"fourLayers", 4}, {"eightLayers", 8}, {0}};
static const option_choice subframe_sets[] = {{"s1", false}, {"s2", true}, {0}};
static const option_choice alt_cqi_tables[] = {
    {"allSubframes", LTECSI_ALT_CQI_ALL_SUBFRAMES},
    {"csi-SubframeSet1", LTECSI_ALT_CQI_SET1},
    {"csi-SubframeSet2", LTECSI_ALT_CQI_SET2},
    {0},
};

#define SHORT_TTI(member) FIELD(ltecsi_short_tti_config, member)

static const option_choice short_tti_lengths[] = {
    {"slot", LTECSI_SHORT_TTI_SLOT}, {"subslot", LTECSI_SHORT_TTI_SUBSLOT}, {0}};

static const option short_tti_options[] = {
    {"ul-STTI-Length", OPTION_ENUM, SHORT_TTI(length), .choices = short_tti_lengths,
     .required = true, .help = "subslots are only for FDD"},
    {"maxLayersMIMO-STTI", OPTION_INTEGER, SHORT_TTI(max_layers), .choices = layers,
     .absent = "from ports and category", .help = "2 or 4; sets the width of the RI"},
    {"altCQI-TableSTTI", OPTION_ENUM, SHORT_TTI(alt_cqi_table), .choices = alt_cqi_tables,
     .absent = "nowhere", .help = "where the 256QAM CQI table applies"},
    BITS("codebookSubsetRestriction", ltecsi_short_tti_config, restriction, .absent = "all allowed",
         .help = "in place of each process's own"),
};
static const option_table short_tti_table = {"Short TTIs", OPTIONS(short_tti_options)};

static const option serving_cell_options[] = {
    {"cell", OPTION_INTEGER, SERVING(cell), .min = 0, .max = LTECSI_MAX_CELLS - 1, .preset = "0",
     .help = "the index into cells"},
    {"transmissionMode", OPTION_INTEGER, SERVING(transmission_mode), .min = 1, .max = 10,
     .prefix = "tm", .required = true, .help = "TS 36.213 7.1"},
    {"maxLayersMIMO", OPTION_INTEGER, SERVING(max_layers), .choices = layers,
     .absent = "from ports and category", .help = "sets the width of the RI"},
    {"supportedMIMO-CapabilityDL", OPTION_INTEGER, SERVING(supported_layers), .choices = layers,
     .absent = "from the category", .help = "counts in TM9 and TM10 without maxLayersMIMO"},
    {"altCQI-Table", OPTION_ENUM, SERVING(alt_cqi_table), .choices = alt_cqi_tables,
     .absent = "nowhere", .help = "where the 256QAM CQI table applies"},
    {"trigger-SubframeSetIndicator", OPTION_ENUM, SERVING(trigger_second_set),
     .choices = subframe_sets, .preset = "s1",
     .help = "TM1-9 with Release 12 sets: the set that a CSI request of 1 triggers"},
    {"shortTTI", OPTION_GROUP, SERVING(short_tti), .table = &short_tti_table,
     .help = "aperiodic CSI on a slot or subslot PUSCH"},
    {"csi-Processes", OPTION_GROUP, ARRAY(ltecsi_serving_cell_config, processes),
     COUNT(ltecsi_serving_cell_config, n_processes), .table = &listed_process_table,
     .help = "TM10 only; in TM1-9 the keys of the one process stand in the serving cell"},
    {NULL, OPTION_INLINE, SERVING(processes[0]), .table = &process_table},
    {NULL, OPTION_INLINE, SERVING(pdsch), .table = &pdsch_table},
};
const option_table serving_cell_table = {"A serving cell", OPTIONS(serving_cell_options),
                                         .finish = finish_serving_cell};

static const option scell_options[] = {
    {"sCellIndex", OPTION_INTEGER, SERVING(scell_index), .min = 1,
     .max = LTECSI_MAX_SERVING_CELLS - 1, .required = true, .help = "its ServCellIndex"},
    {NULL, OPTION_INLINE, SAME_STRUCT, .table = &serving_cell_table},
};
static const option_table scell_table = {NULL, OPTIONS(scell_options)};

#define TRIGGER(n, cells, sets, request)                                                           \
    BITS("trigger" #n, ltecsi_ue_config, cells,                                                    \
         .help = "the serving cells of request " request "; the first bit is ServCellIndex 0"),    \
        BITS("trigger" #n "-SubframeSetIndicator", ltecsi_ue_config, sets,                         \
             .help = "a 1 picks that cell's second Release 12 set")

static const option trigger_options[] = {
    TRIGGER(1, triggers[0], set_indicators[0], "10"),
    TRIGGER(2, triggers[1], set_indicators[1], "11"),
};
static const option_table trigger_table = {"The 2-bit CSI request", OPTIONS(trigger_options)};

static const option trigger_3bit_options[] = {
    TRIGGER(1, triggers_3bit[0], set_indicators_3bit[0], "010"),
    TRIGGER(2, triggers_3bit[1], set_indicators_3bit[1], "011"),
    TRIGGER(3, triggers_3bit[2], set_indicators_3bit[2], "100"),
    TRIGGER(4, triggers_3bit[3], set_indicators_3bit[3], "101"),
    TRIGGER(5, triggers_3bit[4], set_indicators_3bit[4], "110"),
    TRIGGER(6, triggers_3bit[5], set_indicators_3bit[5], "111"),
};
static const option_table trigger_3bit_table = {"The 3-bit CSI request",
                                                OPTIONS(trigger_3bit_options)};

static const option multi_csi_options[] = {
    {"format", OPTION_INTEGER, FIELD(ltecsi_multi_csi_config, format), .min = 4, .max = 5,
     .prefix = "format", .help = "the PUCCH format"},
    {"numberOfPRB", OPTION_INTEGER, ARRAY(ltecsi_multi_csi_config, n_prbs), .min = 1, .max = 8,
     .help = "format 4: the size of each resource, as a count of PRBs"},
    {"maximumPayloadCoderate", OPTION_INTEGER, FIELD(ltecsi_multi_csi_config, max_code_rate),
     .min = 0, .max = 6, .preset = "0", .help = "the index into TS 36.213 Table 10.1.1-1"},
};
static const option_table multi_csi_table = {NULL, OPTIONS(multi_csi_options)};

static const option gap_options[] = {
    {"gp0", OPTION_INTEGER, FIELD(ltecsi_measurement_gaps, offset), .min = 0, .max = 39,
     MARK(ltecsi_measurement_gaps, period, 40), .help = "the offset of a gap every 40 ms"},
    {"gp1", OPTION_INTEGER, FIELD(ltecsi_measurement_gaps, offset), .min = 0, .max = 79,
     MARK(ltecsi_measurement_gaps, period, 80), .help = "the offset of a gap every 80 ms"},
};
static const option_table gap_table = {NULL, OPTIONS(gap_options), .one_of = true};

static const option_choice harq_ack_formats[] = {
    {"channelSelection", LTECSI_HARQ_ACK_CHANNEL_SELECTION},
    {"format3", LTECSI_HARQ_ACK_FORMAT_3},
    {"format4", LTECSI_HARQ_ACK_FORMAT_4},
    {"format5", LTECSI_HARQ_ACK_FORMAT_5},
    {0},
};

static bool finish_ue(option_reader *reader, const node *mapping, void *target)
{
    static const char key[] = "simultaneousAckNackAndCQI";
    ltecsi_ue_config *ue = target;
    bool known = option_given(mapping, key);
    for (uint32_t n = 0; process_of(mapping, n); n++) {
        const char *text = periodic_value(process_of(mapping, n), key);
        bool simultaneous;
        if (!text || !scalar_bool(text, &simultaneous)) {
            continue;
        }
        if (known && simultaneous != ue->simultaneous_ack_and_cqi) {
            return option_fail(reader, mapping, key, "it is given both as true and as false");
        }
        ue->simultaneous_ack_and_cqi = simultaneous;
        known = true;
    }
    return true;
}

/* An ENUMERATED {setup} of the RRC. */
static bool parse_setup(option_reader *reader, const option *self, const node *value, void *field)
{
    bool *set_up = field;
    *set_up = node_is_scalar(value) && node_same_name(value->text, "setup");
    return *set_up || (node_is_scalar(value) && scalar_bool(value->text, set_up)) ||
           reader_refuse_value(reader, self, value);
}

static const option_choice ce_modes[] = {
    {"ce-ModeA", LTECSI_CE_MODE_A}, {"ce-ModeB", LTECSI_CE_MODE_B}, {0}};

static const option ue_options[] = {
    {"ue-Category", OPTION_INTEGER, UE(category), .min = 1, .max = 12, .preset = "4",
     .help = "TS 36.306 Table 4.1-1"},
    {"ue-CategoryDL", OPTION_INTEGER, UE(category_dl), .min = 4, .max = 26, .prefix = "n",
     .help = "TS 36.306 Table 4.1A-1; it sets the sizes of transport blocks"},
    {NULL, OPTION_INLINE, UE(pcell), .table = &serving_cell_table},
    {"sCells", OPTION_GROUP, ALLOCATED(ltecsi_ue_config, scells, LTECSI_MAX_SERVING_CELLS - 1),
     COUNT(ltecsi_ue_config, n_scells), .table = &scell_table,
     .help = "secondary cells, active from the start"},
    {"aperiodicCSI-Trigger", OPTION_GROUP, SAME_STRUCT, .table = &trigger_table,
     .help = "strings of 8 bits"},
    {"aperiodicCSI-Trigger-v1310", OPTION_GROUP, SAME_STRUCT, .table = &trigger_3bit_table,
     .help = "strings of 32 bits"},
    {"multiCSI", OPTION_GROUP, UE(multi_csi), .table = &multi_csi_table,
     .help = "several periodic reports in one PUCCH"},
    {"pucch-Format", OPTION_ENUM, UE(pucch.harq_ack_format), .choices = harq_ack_formats,
     .absent = "that of multiCSI, or 1a and 1b", .help = "for the HARQ-ACK of several PDSCHs"},
    {NULL, OPTION_INLINE, UE(harq_ack), .table = &harq_ack_table},
    {"simultaneousAckNackAndCQI", OPTION_BOOL, UE(simultaneous_ack_and_cqi),
     .help = "CSI may share PUCCH format 2, 2a or 2b with HARQ-ACK"},
    {"simultaneousAckNackAndCQI-Format3", OPTION_BOOL, UE(pucch.simultaneous_format3),
     .help = "likewise format 3"},
    {"simultaneousAckNackAndCQI-Format4-Format5", OPTION_BOOL, UE(pucch.simultaneous_format45),
     .help = "likewise formats 4 and 5"},
    {"simultaneousPUCCH-PUSCH", OPTION_BOOL, UE(pucch.simultaneous_pusch),
     .help = "the UE may send both channels at once"},
    {"ce-Mode", OPTION_ENUM, UE(ce.mode), .choices = ce_modes,
     .help = "a BL/CE UE, which reports CSI but is not scheduled"},
    {"csi-NumRepetitionCE", OPTION_INTEGER, UE(ce.csi_repetitions), .min = 1, .max = 32,
     .prefix = "sf", .absent = "1", .help = "the subframes that its CQI assumes: a power of 2"},
    {"mpdcch_narrowbands", OPTION_CUSTOM, UE(ce.narrowbands), .parse = parse_number_set, .min = 0,
     .max = 15, .allowed = "a list of narrowbands, from 0", .absent = "0",
     .help = "those that it monitors: one, or with hopping 2 or 4"},
    {"pucch-NumRepetitionCE-format1", OPTION_INTEGER, UE(ce.pucch_format1_repetitions), .min = 1,
     .max = 8, .prefix = "r", .absent = "1", .help = "CE mode A, of HARQ-ACK and SR: a power of 2"},
    {"pucch-NumRepetitionCE-format2", OPTION_INTEGER, UE(ce.pucch_format2_repetitions), .min = 1,
     .max = 8, .prefix = "r", .absent = "1", .help = "likewise, of periodic CSI"},
    {"measGapConfig", OPTION_GROUP, UE(gaps), .table = &gap_table,
     .help = "measurement gaps of 6 subframes"},
    {"drx-Config", OPTION_GROUP, UE(drx), .table = &drx_table,
     .help = "the UE listens, and sends CSI on the PUCCH, only in Active Time"},
    {"cqi-Mask", OPTION_CUSTOM, UE(drx.cqi_mask), .parse = parse_setup,
     .allowed = "true (or setup) or false", .absent = "false",
     .help = "with DRX, it sends CSI on the PUCCH only in on-durations"},
};
const option_table ue_config_table = {"A UE's RRC configuration", OPTIONS(ue_options),
                                      .finish = finish_ue};
