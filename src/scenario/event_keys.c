#include "scenario/event.h"
#include "scenario/keys.h"
#include "scenario/reader.h"

#define EVENT(member) FIELD(scenario_event, member)
#define KEPT_NODE(member) .field = {offsetof(scenario_event, member), sizeof(void *)}
#define UPLINK(member) FIELD(ltecsi_uplink, member)

static const option_choice ack_scopes[] = {
    {"one-pdsch", LTECSI_ACK_ONE_PDSCH},
    {"sps-and-one", LTECSI_ACK_SPS_AND_ONE},
    {"pcell-several", LTECSI_ACK_PCELL_SEVERAL},
    {"scell", LTECSI_ACK_SCELL},
    {0},
};

static const option uplink_options[] = {
    {"harq_ack_bits", OPTION_INTEGER, UPLINK(harq_ack_bits), .min = 0, .max = 1024, .absent = "0",
     .help = "HARQ-ACK bits that are due"},
    {"harq_ack_bundled_bits", OPTION_INTEGER, UPLINK(harq_ack_bundled_bits), .min = 1, .max = 1024,
     .absent = "no fewer", .help = "format 3: how many are left after spatial bundling"},
    {"harq_ack_scope", OPTION_ENUM, UPLINK(harq_ack_scope), .choices = ack_scopes,
     .absent = "one-pdsch", .help = "which PDSCHs they answer"},
    {"harq_ack_prbs", OPTION_INTEGER, UPLINK(harq_ack_prbs), .min = 1, .max = 8, .absent = "1",
     .help = "format 4: the size of the resource that the grants indicated"},
    {"harq_ack_repeated", OPTION_BOOL, UPLINK(harq_ack_repeated),
     .help = "the HARQ-ACK is sent with ackNackRepetition"},
    {"sr", OPTION_BOOL, UPLINK(sr), .help = "the UE sends a scheduling request"},
    {"sr_occasion", OPTION_BOOL, UPLINK(sr_occasion),
     .help = "it could send one, which costs a bit in formats 3, 4 and 5"},
    {"shortened_pucch", OPTION_BOOL, UPLINK(shortened_pucch),
     .help = "formats 4 and 5 leave the last symbol to SRS"},
    {"aperiodic_srs", OPTION_BOOL, UPLINK(aperiodic_srs),
     .help = "the UE sends an SRS that a DCI asked for"},
    {"pusch", OPTION_BOOL, UPLINK(pusch), .help = "the UE sends a PUSCH"},
    {"pusch_serving_cell", OPTION_INTEGER, UPLINK(pusch_serving_cell), .min = 0,
     .max = LTECSI_MAX_SERVING_CELLS - 1, .absent = "0", .help = "its ServCellIndex"},
    {"csi_request", OPTION_INTEGER, UPLINK(csi_request), .min = 0, .max = 31, .absent = "0",
     .help = "the CSI request field of its grant; above 0 it implies a PUSCH"},
    {"csi_request_bits", OPTION_INTEGER, UPLINK(csi_request_bits), .min = 1, .max = 5,
     .absent = "the fewest that hold it", .help = "the width of that field"},
    {"random_access", OPTION_BOOL, UPLINK(random_access), .help = "the PUSCH is message 3"},
    {"tti_bundling", OPTION_BOOL, UPLINK(tti_bundling), .help = "the PUSCH is part of a bundle"},
    {"drx_inactive", OPTION_BOOL, UPLINK(drx_inactive),
     .help = "outside DRX Active Time, or masked by cqi-Mask"},
    {"measurement_gap", OPTION_BOOL, UPLINK(measurement_gap), .help = "the UE is in a gap"},
    {"pusch_repeated", OPTION_BOOL, UPLINK(pusch_repeated),
     .help = "a BL/CE UE's PUSCH has repetitions or allocation type 5; it implies one"},
    {"short_tti", OPTION_BOOL, UPLINK(short_tti),
     .help = "the PUSCH is a slot or subslot; it implies one"},
    {"short_tti_delay", OPTION_INTEGER, UPLINK(short_tti_delay), .min = 0, .max = 10, .absent = "0",
     .help = "the subframes since that of its grant"},
};
static const option_table uplink_table = {"What else the UE sends", OPTIONS(uplink_options)};

static const option pusch_options[] = {
    {"request", OPTION_INTEGER, EVENT(indication.uplink.csi_request), .min = 0, .max = 31,
     .absent = "1", .help = "the CSI request field; with 0, a periodic report may ride along"},
    {"ri", OPTION_BITS, EVENT(indication.ri), .absent = "no bits", .help = "the RI part"},
    {"cqi", OPTION_BITS, EVENT(indication.cqi), .absent = "no bits",
     .help = "the CQI/PMI part, without CRC"},
};
static const option_table pusch_table = {NULL, OPTIONS(pusch_options)};

static const option activation_options[] = {
    {"resources", OPTION_CUSTOM, EVENT(resources), .parse = parse_number_set, .min = 0,
     .max = LTECSI_MAX_RESOURCES - 1, .allowed = "a list of resources, from 0", .absent = "none",
     .help = "they are the activated ones from this subframe on"},
    {"serving_cell", OPTION_INTEGER, EVENT(resources_of.serving_cell), .min = 0,
     .max = LTECSI_MAX_SERVING_CELLS - 1, .absent = "0", .help = "its ServCellIndex"},
    {"process", OPTION_INTEGER, EVENT(resources_of.process), .min = 1, .max = LTECSI_MAX_PROCESSES,
     .absent = "the lowest", .help = "its CSI process id"},
};
static const option_table activation_table = {NULL, OPTIONS(activation_options)};

#define DRX_FLAG(name, kind, text)                                                                 \
    {                                                                                              \
        name, OPTION_FLAG, EVENT(drx), .mask = 1U << LTECSI_DRX_##kind, .help = (text)             \
    }

static const option drx_event_options[] = {
    DRX_FLAG("assignment", ASSIGNMENT, "a PDSCH had new data"),
    DRX_FLAG("retransmission", RETRANSMISSION, "a PDSCH had none"),
    DRX_FLAG("nack", NACK, "the UE could not decode this subframe's PDSCH"),
    {"harq_process", OPTION_INTEGER, EVENT(drx_harq_process), .min = 0, .max = 15, .absent = "0",
     .help = "of that PDSCH"},
    {"serving_cell", OPTION_INTEGER, EVENT(drx_serving_cell), .min = 0,
     .max = LTECSI_MAX_SERVING_CELLS - 1, .absent = "0", .help = "its ServCellIndex"},
    DRX_FLAG("command", COMMAND, "it carried the DRX Command"),
    DRX_FLAG("long_command", LONG_COMMAND, "it carried the Long DRX Command"),
    DRX_FLAG("uplink_grant", UPLINK_GRANT, "a PDCCH granted a new uplink transmission"),
    DRX_FLAG("uplink_retransmission", UPLINK_RETRANSMISSION,
             "a grant for an uplink retransmission could occur"),
    DRX_FLAG("sr", SR, "the UE sent a scheduling request, and listens until a grant"),
    DRX_FLAG("random_access", RANDOM_ACCESS, "it listens until the next new transmission"),
};
static const option_table drx_event_table = {"What DRX depends on", OPTIONS(drx_event_options)};

static bool keep_node(option_reader *reader, const node *value, void *field)
{
    node *copy = reader_allocate(reader, 1, sizeof *copy);
    if (copy) {
        *copy = *value;
        *(const node **)field = copy;
    }
    return copy != NULL;
}

static bool parse_changes(option_reader *reader, const option *self, const node *value, void *field)
{
    if (value->kind != NODE_MAPPING) {
        return reader_refuse_value(reader, self, value);
    }
    ltecsi_ue_config scratch = {0};
    return reader_check_part(reader, self->table, value, &scratch) &&
           keep_node(reader, value, field);
}

static bool parse_expect(option_reader *reader, const option *self, const node *value, void *field)
{
    if (value->kind != NODE_LIST) {
        return reader_refuse_value(reader, self, value);
    }
    for (uint32_t i = 0; i < value->count; i++) {
        char nothing;
        reader_enter_item(reader, i);
        if (!reader_read(reader, self->table, &value->items[i], &nothing)) {
            return false;
        }
        reader_leave(reader);
    }
    return keep_node(reader, value, field);
}

static bool finish_pusch(option_reader *reader, const node *mapping, scenario_event *event)
{
    ltecsi_uplink *uplink = &event->indication.uplink;
    if (event->on_pusch) {
        const node *described = node_get(mapping, "uplink");
        bool in_uplink = described && option_given(described, "csi_request");
        bool in_pusch = option_given(node_get(mapping, "pusch"), "request");
        if (in_uplink && in_pusch) {
            return option_fail(reader, mapping, "uplink.csi_request", "pusch.request gives it too");
        }
        uplink->csi_request = in_uplink || in_pusch ? uplink->csi_request : 1;
    }
    uplink->pusch |=
        event->on_pusch || uplink->csi_request > 0 || uplink->short_tti || uplink->pusch_repeated;
    if (uplink->csi_request_bits > 0 && uplink->csi_request >> uplink->csi_request_bits) {
        return option_fail(reader, mapping, "uplink.csi_request_bits",
                           "a request of %u needs more bits", uplink->csi_request);
    }
    return true;
}

static bool finish_event(option_reader *reader, const node *mapping, void *target)
{
    scenario_event *event = target;
    if (event->on_pucch + event->on_pusch + event->missed > 1) {
        return option_fail(reader, mapping, NULL, "give only one of pucch, pusch and missed");
    }
    if (event->confirm && event->cancel) {
        return option_fail(reader, mapping, NULL, "give only one of confirm and cancel");
    }
    if (event->activate & event->deactivate) {
        return option_fail(reader, mapping, "deactivate", "activate names the same SCell");
    }
    if (!event_has_report(event) && !event->has_uplink && !event->changes && !event->confirm &&
        !event->cancel && !event->activate && !event->deactivate && !event->activates_resources &&
        !event->drx) {
        return option_fail(reader, mapping, NULL,
                           "nothing happens; give pucch, pusch, missed, uplink, reconfigure, "
                           "confirm, cancel, activate, deactivate, activate_resources or drx");
    }
    return finish_pusch(reader, mapping, event);
}

static const option event_options[] = {
    {"tti", OPTION_INTEGER, EVENT(indication.tti), ANY_TTI, .required = true,
     .help = "subframes since SFN 0, subframe 0; it does not wrap"},
    {"rnti", OPTION_INTEGER, EVENT(indication.rnti), .min = 1, .max = LTECSI_MAX_UES,
     .required = true, .help = "the UE"},
    {"pucch", OPTION_BITS, EVENT(indication.cqi), MARK(scenario_event, on_pucch, true),
     .help = "the periodic report or reports, a0 first"},
    {"pusch", OPTION_GROUP, SAME_STRUCT, .table = &pusch_table,
     MARK(scenario_event, on_pusch, true), .help = "the CSI in a PUSCH, o0 first"},
    {"missed", OPTION_BOOL, EVENT(missed), .help = "the PHY could not decode the CSI that was due"},
    {"uplink", OPTION_GROUP, EVENT(indication.uplink), .table = &uplink_table,
     MARK(scenario_event, has_uplink, true), .help = "what else was in the subframe"},
    {"reconfigure", OPTION_CUSTOM, KEPT_NODE(changes), .parse = parse_changes,
     .table = &ue_config_table, .allowed = "a mapping",
     .help = "keys that replace those in force, once confirmed; release removes one"},
    {"confirm", OPTION_BOOL, EVENT(confirm), .help = "the UE has completed the reconfiguration"},
    {"cancel", OPTION_BOOL, EVENT(cancel), .help = "the reconfiguration has failed"},
    {"activate", OPTION_CUSTOM, EVENT(activate), .parse = parse_number_set, .min = 1,
     .max = LTECSI_MAX_SERVING_CELLS - 1, .allowed = "a list of sCellIndex values",
     .help = "they are active from this subframe on"},
    {"deactivate", OPTION_CUSTOM, EVENT(deactivate), .parse = parse_number_set, .min = 1,
     .max = LTECSI_MAX_SERVING_CELLS - 1, .allowed = "a list of sCellIndex values",
     .help = "they are inactive from this subframe on"},
    {"activate_resources", OPTION_GROUP, SAME_STRUCT, .table = &activation_table,
     MARK(scenario_event, activates_resources, true),
     .help = "for a process with csi-RS-NZP-Activation"},
    {"drx", OPTION_GROUP, SAME_STRUCT, .table = &drx_event_table,
     .help = "what starts and stops the timers of drx-Config"},
    {"expect", OPTION_CUSTOM, KEPT_NODE(expect), .parse = parse_expect, .table = &record_table,
     .allowed = "a list of records",
     .help = "what the event must yield, in order; only the fields given are compared"},
};
const option_table event_table = {"An event", OPTIONS(event_options), .finish = finish_event};

bool event_parse(option_reader *reader, const option *self, const node *value, void *field)
{
    if (value->kind != NODE_MAPPING) {
        return reader_refuse_value(reader, self, value);
    }
    scenario_event *event = field;
    event->source = *value;
    return reader_read(reader, &event_table, value, event);
}
