#include "link_trace.h"

#include "require.h"
#include "sim/playback.h"
#include "sim/propagation.h"
#include "sim/radio/decoder.h"
#include "sim/radio/information.h"
#include "sim/radio/mimo.h"
#include "sim/random.h"

#include <math.h>
#include <string.h>

/* The streams: no precoder; then in mode 3 two of CDD, or in mode 4 these. */
enum {
    FIRST_PRECODED = 1,
    RANK_1_PMIS = 4,
    RANK_2_PMIS = 2,
    CQI_AGE = 4 /* when it is sent */
};

#define TWO_ANTENNAS_DB 3.0

/* The deviations of a usual UE and an odd one: of the CQI, of each MCS's threshold, and of the
 * difference between the top MCS's error and the bottom one's. */
static const struct ue_errors {
    double cqi_db, mcs_db, tilt_db;
} errors[] = {{0.5, 0.3, 1}, {1, 0.5, 3}};

typedef struct recorder {
    link_trace *trace;
    propagation air;
    float *left_by_interferer; /* of the SNR, by TTI */
    ltecsi_precoder precoders[RANK_1_PMIS + RANK_2_PMIS];
} recorder;

static uint64_t seed_of(const link_trace *trace, trace_dice dice)
{
    return random_derive(trace->setup.seed, dice);
}

double trace_draw(const link_trace *trace, trace_dice dice, uint64_t occasion)
{
    uint64_t state = random_derive(seed_of(trace, dice), occasion);
    return random_uniform(&state);
}

static float from_db(double db)
{
    return (float)pow(10, db / 10);
}

/* The CQI is sent in subframe 0 of its period, and the RI one subframe before every other one. */
static void load(link_trace *trace)
{
    const link_scenario *kind = trace->setup.scenario;
    const bool mimo = kind->mode != 0;
    char text[512];
    const int size = snprintf(
        text, sizeof text,
        "cells: [{dl-Bandwidth: %d, antennaPortsCount: %d}]\n"
        "ues:\n"
        "- rnti: %d\n"
        "  transmissionMode: %u\n"
        "  cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: %u%s}\n"
        "  channel: {model: %s, doppler_hz: %g, snr_db: %.3f, correlation: %s}\n",
        TRACE_PRBS, mimo ? 2 : 1, TRACE_RNTI, mimo ? kind->mode : 1, kind->cqi_period_ms - 3,
        mimo ? ", ri-ConfigIndex: 162" : "", kind->model, trace->setup.doppler_hz,
        trace->setup.snr_db, kind->correlation ? kind->correlation : "low");
    scenario_error error = {0};
    require(scenario_parse(kind->name, text, (size_t)size, &trace->loaded, &error), error.message);
}

static void draw_shifts(link_trace *trace)
{
    const struct ue_errors *size = &errors[trace->setup.scenario->odd_ue];
    uint64_t random = seed_of(trace, DICE_SHIFTS);
    const double tilt_db = size->tilt_db * random_normal(&random);
    for (uint32_t mcs = 0; mcs < TRACE_MCS_COUNT; mcs++) {
        trace->shift_db[mcs] =
            tilt_db * (mcs / (TRACE_MCS_COUNT - 1.0) - 0.5) + size->mcs_db * random_normal(&random);
    }
}

static void draw_steps(const recorder *tape)
{
    const link_steps *steps = &tape->trace->setup.scenario->steps;
    const double duty = steps->duty > 0 ? steps->duty : 0.5;
    const double mean_ms[] = {steps->mean_ms * (1 - duty) / duty, steps->mean_ms};
    bool on = false;
    for (uint32_t tti = 0; tti < tape->trace->setup.duration_ms; tti++) {
        on ^= steps->depth_db > 0 && trace_draw(tape->trace, DICE_STEPS, tti) * mean_ms[on] < 1;
        tape->left_by_interferer[tti] = on ? from_db(-steps->depth_db) : 1;
    }
}

/* A static channel is scaled to the middle of each CQI's range. Each run starts at another
 * place in the recording, and lies up to 1 dB off so that it meets the MCS values elsewhere. */
static void play_recording(const recorder *tape)
{
    const link_trace *trace = tape->trace;
    const link_recording *recording = &trace->setup.scenario->recording;
    const uint32_t start = (uint32_t)(trace_draw(trace, DICE_RECORDING, 0) * recording->length);
    const double offset_db = 2 * trace_draw(trace, DICE_RECORDING, 1) - 1 - TWO_ANTENNAS_DB;
    cqi_scale scale;
    require(cqi_scale_init(&scale, 1, 1, TRACE_PRBS), "no CQI table");
    for (uint32_t tti = 0; tti < trace->setup.duration_ms; tti++) {
        const uint32_t cqi = recording->cqis[(start + tti) % recording->length];
        tape->left_by_interferer[tti] =
            from_db(playback_cqi_db(&scale, cqi) + offset_db - trace->setup.snr_db);
    }
}

static void find_precoders(recorder *tape, const ltecsi_enb *memory)
{
    ltecsi_process_info info;
    require_ok(ltecsi_csi_get_process_info(memory, TRACE_RNTI, (ltecsi_csi_source){0}, &info),
               "info");
    for (uint32_t index = 0; index < RANK_1_PMIS + RANK_2_PMIS; index++) {
        const ltecsi_pmi pmi = {.i2 = (uint16_t)(index % RANK_1_PMIS)};
        require_ok(ltecsi_codebook_precoder(&info.codebooks[0], 1 + index / RANK_1_PMIS, pmi,
                                            &tape->precoders[index]),
                   "precoder");
    }
}

/* Returns the stream after those that it fills. */
static trace_stream *receive(const recorder *tape, ltecsi_tti tti, mimo_signal signal,
                             trace_stream *stream)
{
    const double loss_db = signal.rank > 1 ? tape->trace->setup.scenario->layer_loss_db : 0;
    signal.ports = tape->air.cell->crs_ports;
    const bool second_only = tape->trace->setup.scenario->steps.second_codeword_only;
    const float left = tape->left_by_interferer[tti];
    signal.snr = tape->air.crs_snr * (second_only ? 1 : left);
    signal.snr *= loss_db > 0 ? from_db(-loss_db) : 1;
    mimo_sinrs sinrs;
    mimo_receive(fading_at(tape->air.paths[0][0].channel, tti), &signal, 0, TRACE_PRBS, &sinrs);
    for (uint32_t codeword = 0; codeword < signal.rank; codeword++, stream++) {
        const mimo_layers layers = mimo_codeword_layers(signal.rank, signal.rank, codeword);
        for (uint32_t index = 0; index < TRACE_MODULATIONS; index++) {
            stream->information[index] =
                mimo_information(&sinrs, layers, 2 * index + 2, 0, TRACE_PRBS) / TRACE_PRBS;
            stream->information[index] *= second_only && codeword == 1 ? left : 1;
        }
    }
    return stream;
}

static void record_streams(const recorder *tape, ltecsi_tti tti)
{
    const link_trace *trace = tape->trace;
    const uint32_t mode = trace->setup.scenario->mode;
    trace_stream *next = receive(tape, tti, (mimo_signal){.scheme = MIMO_DIVERSITY, .rank = 1},
                                 &trace->streams[tti * trace->n_streams]);
    if (mode == 3) {
        receive(tape, tti, (mimo_signal){.scheme = MIMO_CDD, .rank = 2}, next);
    }
    for (uint32_t index = 0; mode == 4 && index < RANK_1_PMIS + RANK_2_PMIS; index++) {
        const ltecsi_precoder *precoder = &tape->precoders[index];
        const mimo_signal signal = {MIMO_PRECODED, .rank = precoder->rank, .precoder = precoder};
        next = receive(tape, tti, signal, next);
    }
}

static ue_measurement measure(void *context, ltecsi_csi_source source, uint32_t cri,
                              ltecsi_tti report_tti)
{
    const recorder *tape = context;
    ue_measurement seen = propagation_measure(&tape->air, source, cri, report_tti);
    if (!tape->trace->setup.scenario->steps.unseen && report_tti >= CQI_AGE) {
        seen.snr *= tape->left_by_interferer[report_tti - CQI_AGE];
    }
    return seen;
}

static void record_report(recorder *tape, ue_csi *ue, ltecsi_tti tti)
{
    const ue_radio radio = {measure, tape};
    ltecsi_payload payload;
    require_ok(ue_csi_report(ue, tti, NULL, &radio, &payload, NULL), "the UE's report");
    trace_report *report = &tape->trace->reports[tti];
    memcpy(report->bytes, payload.cqi, sizeof report->bytes);
    report->n_bits = (uint8_t)payload.cqi_bits;
    report->lost = trace_draw(tape->trace, DICE_CSI_LOSS, (uint64_t)tti) <
                   tape->trace->setup.scenario->csi_loss;
}

static void record(recorder *tape, ltecsi_enb *memory)
{
    const link_trace *trace = tape->trace;
    const ue_options options = {(float)trace->setup.cqi_bias_db,
                                (float)errors[trace->setup.scenario->odd_ue].cqi_db,
                                seed_of(trace, DICE_CQI_NOISE)};
    ue_csi *ue = ue_csi_create(memory, &trace->loaded.ues[0].config, trace->loaded.cells, &options);
    require(ue != NULL, "out of memory");
    if (trace->setup.scenario->mode == 4) {
        find_precoders(tape, memory);
    }
    for (ltecsi_tti tti = 0; tti < trace->setup.duration_ms; tti++) {
        uint16_t rnti;
        record_streams(tape, tti);
        if (ltecsi_csi_due(memory, tti, &rnti, 1) > 0) {
            record_report(tape, ue, tti);
        }
    }
    ue_csi_destroy(ue);
}

void trace_record(link_trace *trace, const trace_setup *setup)
{
    static const uint32_t streams_by_mode[] = {1, 0, 0, 3, 1 + RANK_1_PMIS + 2 * RANK_2_PMIS};
    *trace = (link_trace){.setup = *setup, .n_streams = streams_by_mode[setup->scenario->mode]};
    load(trace);
    draw_shifts(trace);
    trace->streams = calloc(setup->duration_ms, trace->n_streams * sizeof *trace->streams);
    trace->reports = calloc(setup->duration_ms, sizeof *trace->reports);
    recorder tape = {trace, .left_by_interferer = calloc(setup->duration_ms, sizeof(float))};
    const scenario_ue *ue = &trace->loaded.ues[0];
    require(trace->streams && trace->reports && tape.left_by_interferer &&
                propagation_init(&tape.air, trace->loaded.cells, &ue->config.pcell,
                                 &ue->sim.channel, 0, seed_of(trace, DICE_FADING)),
            "out of memory");
    ltecsi_enb *memory = NULL;
    scenario_error error = {0};
    require(scenario_create_enb(&trace->loaded, &memory, &error), error.message);
    if (setup->scenario->recording.cqis) {
        play_recording(&tape);
    } else {
        draw_steps(&tape);
    }
    record(&tape, memory);
    ltecsi_enb_destroy(memory);
    propagation_release(&tape.air);
    free(tape.left_by_interferer);
}

void trace_free(link_trace *trace)
{
    free(trace->streams);
    free(trace->reports);
    scenario_free(&trace->loaded);
}

uint32_t trace_stream_of(ltecsi_scheme scheme, uint32_t layers, uint32_t pmi)
{
    if (scheme != LTECSI_SCHEME_CLOSED_LOOP) {
        return layers - 1;
    }
    return FIRST_PRECODED + (layers == 1 ? pmi : RANK_1_PMIS + 2 * pmi);
}

uint32_t trace_single_streams(const link_trace *trace)
{
    return trace->setup.scenario->mode == 4 ? FIRST_PRECODED + RANK_1_PMIS : 1;
}

double trace_bler(const link_trace *trace, const ltecsi_block *block, uint32_t channel_bits,
                  float information)
{
    const double sinr_db = information_sinr_db(block->modulation_order, information);
    return decoder_bler(block->modulation_order, block->tbs_bits, channel_bits,
                        sinr_db - trace->shift_db[block->mcs]);
}
