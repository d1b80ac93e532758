#include "scenario/sim_options.h"

static const option run_options[] = {
    {"seed", OPTION_INTEGER, FIELD(sim_options, seed), .min = 0, .max = UINT32_MAX, .preset = "1",
     .help = "runs with the same seed repeat exactly"},
    {"duration_s", OPTION_REAL, FIELD(sim_options, duration_s), .min = 0.001,
     .max = SIM_MAX_SECONDS, .unit = "s", .preset = "5", .help = "simulated time that is measured"},
    {"warmup_s", OPTION_REAL, FIELD(sim_options, warmup_s), .min = 0, .max = SIM_MAX_SECONDS,
     .unit = "s", .preset = "0", .help = "simulated time before that"},
    {"enb_delay_ms", OPTION_INTEGER, FIELD(sim_options, enb_delay_ms), .min = 1,
     .max = SIM_MAX_ENB_DELAY, .unit = "ms", .preset = "4",
     .help = "from an uplink subframe to the first downlink subframe that can use what it carried"},
    {"csi_requests", OPTION_INTEGER, FIELD(sim_options, csi_requests), .min = 0,
     .max = LTECSI_MAX_HOST_DCIS, .preset = "2",
     .help = "most aperiodic reports that a cell asks for in one subframe"},
    {"activate_scells", OPTION_BOOL, FIELD(sim_options, activate_scells), .preset = "true",
     .help = "false leaves every SCell deactivated"},
    {"fixed_slice_bands", OPTION_BOOL, FIELD(sim_options, fixed_slice_bands),
     .help = "keep each slice to a band of RBGs of its own, as a baseline"},
};
const option_table sim_options_table = {"A simulation", OPTIONS(run_options)};

static const option interferer_options[] = {
    {"inr_db", OPTION_REAL, FIELD(sim_interferer, inr_db), .min = -20, .max = 60, .unit = "dB",
     .required = true, .help = "its power over the noise"},
    {"almost_blank", OPTION_BITS, FIELD(sim_interferer, almost_blank), .absent = "always on",
     .help = "a repeating pattern from SFN 0, with 1 for each subframe in which it is silent"},
};
static const option_table interferer_table = {"An interfering cell", OPTIONS(interferer_options)};

static const option_choice quantities[] = {{"sinr", TRACE_SINR}, {"cqi", TRACE_CQI}, {NULL, 0}};

static const option trace_options[] = {
    {"file", OPTION_TEXT, FIELD(sim_trace, file), .required = true,
     .help = "CSV; a relative path counts from the scenario's folder"},
    {"use", OPTION_ENUM, FIELD(sim_trace, use), .choices = quantities,
     .absent = "sinr if the file has it", .help = "which columns to play"},
    {"rnti", OPTION_INTEGER, FIELD(sim_trace, rnti), .min = 1, .max = UINT16_MAX,
     .absent = "the file's only one, or else the UE's own", .help = "whose rows to play"},
    {"cqi_table", OPTION_INTEGER, FIELD(sim_trace, cqi_table), .min = 1, .max = 2, .preset = "1",
     .help = "of the recorded CQIs: 1 for 64QAM, 2 for 256QAM"},
    {"step_ms", OPTION_INTEGER, FIELD(sim_trace, step_ms), .min = 1, .max = 1000000, .unit = "ms",
     .absent = "as the time column says", .help = "from one row to the next"},
    {"start_ms", OPTION_INTEGER, FIELD(sim_trace, start_ms), .min = 0, .max = UINT32_MAX,
     .unit = "ms", .preset = "0", .help = "how far after its first row the run starts"},
};
static const option_table trace_table = {"A recorded channel", OPTIONS(trace_options)};

static const option_choice models[] = {
    {"static", SIM_MODEL_STATIC},
    {"EPA", SIM_MODEL_EPA},
    {"EVA", SIM_MODEL_EVA},
    {"ETU", SIM_MODEL_ETU},
    {NULL, 0},
};

const char *sim_model_name(sim_model model)
{
    return models[model].name;
}

static const option_choice correlations[] = {
    {"low", SIM_CORRELATION_LOW},
    {"medium", SIM_CORRELATION_MEDIUM},
    {"medium-a", SIM_CORRELATION_MEDIUM_A},
    {"medium-b", SIM_CORRELATION_MEDIUM_B},
    {"high", SIM_CORRELATION_HIGH},
    {"xpol-medium", SIM_CORRELATION_XPOL_MEDIUM},
    {"xpol-high", SIM_CORRELATION_XPOL_HIGH},
    {NULL, 0},
};

#define GAINS(member, count)                                                                       \
    ARRAY(sim_channel, member), COUNT(sim_channel, count), .min = -60, .max = 30, .unit = "dB",    \
                                                           .absent = "0"

static const option channel_options[] = {
    {"model", OPTION_ENUM, FIELD(sim_channel, model), .choices = models, .preset = "EPA",
     .help = "delay profile, TS 36.101 B.2.1"},
    {"snr_db", OPTION_REAL, FIELD(sim_channel, snr_db), .min = -20, .max = 60, .unit = "dB",
     .preset = "20", .help = "mean signal-to-noise ratio at one receive antenna"},
    {"doppler_hz", OPTION_REAL, FIELD(sim_channel, doppler_hz), .min = 0, .max = 1000, .unit = "Hz",
     .preset = "5", .help = "maximum Doppler shift; at 2 GHz, 1.85 Hz for each km/h"},
    {"rx_antennas", OPTION_INTEGER, FIELD(sim_channel, rx_antennas), .min = 1, .max = 8,
     .preset = "2", .help = "of the UE"},
    {"correlation", OPTION_ENUM, FIELD(sim_channel, correlation), .choices = correlations,
     .preset = "low", .help = "between antennas, TS 36.101 B.2.3; xpol is cross-polarised"},
    {"azimuth_deg", OPTION_REAL, FIELD(sim_channel, azimuth_deg), .min = -90, .max = 90,
     .unit = "degrees", .preset = "0", .help = "the UE's direction from the array's boresight"},
    {"elevation_deg", OPTION_REAL, FIELD(sim_channel, elevation_deg), .min = -90, .max = 90,
     .unit = "degrees", .preset = "0", .help = "the same, upward"},
    {"scell_gain_db", OPTION_REAL, GAINS(scell_gain_db, n_scell_gains),
     .help = "added to the SNR on each entry of sCells"},
    {"point_gain_db", OPTION_REAL, GAINS(point_gain_db, n_point_gains),
     .help = "TM10: added for the transmission point of each entry of csi-Processes"},
    {"beam_gain_db", OPTION_REAL, GAINS(beam_gain_db, n_beam_gains),
     .help = "class B: added for the beam of each CSI-RS resource"},
    {"interferer", OPTION_GROUP, FIELD(sim_channel, interferer), .table = &interferer_table,
     MARK(sim_channel, interferer.present, true), .absent = "none",
     .help = "a neighbouring cell, which acts as white noise"},
    {"trace", OPTION_GROUP, FIELD(sim_channel, trace), .table = &trace_table, .absent = "none",
     .help = "recorded SINR or CQI in place of snr_db; it fades only if a model is given"},
};

static bool finish_channel(option_reader *reader, const node *mapping, void *target)
{
    sim_channel *channel = target;
    if (!channel->trace.file) {
        return true;
    }
    if (option_given(mapping, "snr_db")) {
        return option_fail(reader, mapping, "snr_db", "not allowed with a trace, which gives it");
    }
    channel->snr_db = 0.0;
    if (!option_given(mapping, "model")) {
        channel->model = SIM_MODEL_STATIC;
    }
    return true;
}
static const option_table channel_table = {"A simulated channel", OPTIONS(channel_options),
                                           .finish = finish_channel};

static const option feedback_options[] = {
    {"cqi_bias_db", OPTION_REAL, FIELD(sim_feedback, cqi_bias_db), .min = -20, .max = 20,
     .unit = "dB", .preset = "0", .help = "by how much the UE overrates its SINR"},
    {"cqi_noise_db", OPTION_REAL, FIELD(sim_feedback, cqi_noise_db), .min = 0, .max = 10,
     .unit = "dB", .preset = "0", .help = "standard deviation of the error in each measurement"},
    {"csi_loss", OPTION_REAL, FIELD(sim_feedback, csi_loss), .min = 0, .max = 1, .preset = "0",
     .help = "share of the subframes whose CSI the eNB fails to decode"},
    {"pucch_errors", OPTION_REAL, FIELD(sim_feedback, pucch_errors), .min = 0, .max = 1,
     .preset = "0",
     .help = "share of the reports on PUCCH format 2, which has no CRC, that arrive with one wrong "
             "bit"},
    {"harq_loss", OPTION_REAL, FIELD(sim_feedback, harq_loss), .min = 0, .max = 1, .preset = "0",
     .help = "share of the subframes whose HARQ-ACK the eNB takes for DTX"},
    {"ack_to_nack", OPTION_REAL, FIELD(sim_feedback, ack_to_nack), .min = 0, .max = 1,
     .preset = "0", .help = "share of the decoded blocks whose ACK turns into a NACK"},
    {"nack_to_ack", OPTION_REAL, FIELD(sim_feedback, nack_to_ack), .min = 0, .max = 1,
     .preset = "0", .help = "share of the failed blocks whose NACK turns into an ACK"},
    {"dtx_to_ack", OPTION_REAL, FIELD(sim_feedback, dtx_to_ack), .min = 0, .max = 1, .preset = "0",
     .help = "share of the subframes without an answer in which the eNB detects ACKs"},
    {"per_grant", OPTION_BOOL, FIELD(sim_feedback, per_grant),
     .help = "the eNB learns each block's result apart, as if HARQ-ACK had no format"},
    {"perfect_pdcch", OPTION_BOOL, FIELD(sim_feedback, perfect_pdcch),
     .help = "the UE misses no DCI for want of SINR"},
    {"dci_loss", OPTION_REAL, FIELD(sim_feedback, dci_loss), .min = 0, .max = 1, .preset = "0",
     .help = "share of the DCIs that the UE misses whatever their SINR"},
};
static const option_table feedback_table = {"A simulated UE's feedback", OPTIONS(feedback_options)};

static const option_choice traffic_models[] = {
    {"full-buffer", SIM_FULL_BUFFER},
    {"constant", SIM_CONSTANT_RATE},
    {"bursts", SIM_BURSTS},
    {"idle", SIM_IDLE},
    {NULL, 0},
};

static const option flow_options[] = {
    {"model", OPTION_ENUM, FIELD(sim_flow, model), .choices = traffic_models,
     .preset = "full-buffer",
     .help = "packets come evenly with constant, and as a Poisson process with bursts"},
    {"rate_kbps", OPTION_REAL, FIELD(sim_flow, rate_kbps), .min = 0.001, .max = 4000000,
     .unit = "kbit/s", .help = "mean rate, which constant and bursts need"},
    {"packet_bytes", OPTION_INTEGER, FIELD(sim_flow, packet_bytes), .min = 1, .max = 10000000,
     .unit = "bytes", .preset = "1500", .help = "size of a packet or burst, with its headers"},
    {"priority", OPTION_INTEGER, FIELD(sim_flow, qos.priority), .min = 1, .max = 16, .absent = "9",
     .help = "1 is the highest"},
    {"guaranteed_kbps", OPTION_INTEGER, FIELD(sim_flow, qos.guaranteed_kbps), .min = 1,
     .max = 4000000, .unit = "kbit/s", .absent = "none", .help = "guaranteed bit rate"},
    {"max_kbps", OPTION_INTEGER, FIELD(sim_flow, qos.max_kbps), .min = 1, .max = 4000000,
     .unit = "kbit/s", .absent = "none", .help = "maximum bit rate, at least the guaranteed one"},
    {"slice", OPTION_TEXT, FIELD(sim_flow, slice_name), .absent = "the UE's",
     .help = "a name in scheduler.slices, for this bearer alone"},
    {"delay_budget_ms", OPTION_INTEGER, FIELD(sim_flow, qos.delay_budget_ms), .min = 1,
     .max = UINT16_MAX, .unit = "ms", .absent = "none",
     .help = "a packet that takes longer counts as late"},
    {"target_bler", OPTION_REAL, FIELD(sim_flow, qos.target_bler), .min = 0.001, .max = 0.5,
     .absent = "that of the link adapter", .help = "of first transmissions"},
};

static bool finish_flow(option_reader *reader, const node *mapping, void *target)
{
    /* Keeps the work of one subframe bounded. */
    const double most_packets_per_ms = 1000.0;
    const sim_flow *flow = target;
    const bool has_packets = sim_flow_has_packets(flow);
    if (has_packets != option_given(mapping, "rate_kbps")) {
        return has_packets ? option_fail(reader, mapping, "model", "this model needs rate_kbps")
                           : option_fail(reader, mapping, "rate_kbps",
                                         "allowed only with model: constant or model: bursts");
    }
    if (flow->rate_kbps > most_packets_per_ms * 8.0 * flow->packet_bytes) {
        return option_fail(reader, mapping, "rate_kbps",
                           "is more than %.0f packets per ms; raise packet_bytes",
                           most_packets_per_ms);
    }
    if (flow->qos.max_kbps != 0 && flow->qos.max_kbps < flow->qos.guaranteed_kbps) {
        return option_fail(reader, mapping, "max_kbps", "%u is below guaranteed_kbps, which is %u",
                           flow->qos.max_kbps, flow->qos.guaranteed_kbps);
    }
    return true;
}
static const option_table flow_table = {"The traffic of a bearer", OPTIONS(flow_options),
                                        .finish = finish_flow};

static const option ue_options[] = {
    {"channel", OPTION_GROUP, FIELD(sim_ue_options, channel), .table = &channel_table,
     .help = "from the eNB to this UE"},
    {"feedback", OPTION_GROUP, FIELD(sim_ue_options, feedback), .table = &feedback_table,
     .help = "errors in what the UE reports, and in what the eNB hears"},
    {"traffic", OPTION_GROUP, ARRAY(sim_ue_options, flows), COUNT(sim_ue_options, n_flows),
     .table = &flow_table, .absent = "one full buffer",
     .help = "one entry for each data bearer, from LCID 3"},
    {"slice", OPTION_TEXT, FIELD(sim_ue_options, slice_name), .absent = "none",
     .help = "a name in scheduler.slices"},
    {"max_kbps", OPTION_INTEGER, FIELD(sim_ue_options, qos.max_kbps), .min = 1, .max = 4000000,
     .unit = "kbit/s", .absent = "none",
     .help = "the UE-AMBR, which limits the sum of its bearers that have no guaranteed rate"},
};
const option_table sim_ue_options_table = {"A simulated UE", OPTIONS(ue_options)};
