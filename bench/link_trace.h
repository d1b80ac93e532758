/*
 * One UE's channel and reports, recorded once so that every adapter meets the same. Only the
 * simulated UE reads the channel and the decoder's curves; the library gets bits and HARQ results.
 */
#ifndef BENCH_LINK_TRACE_H
#define BENCH_LINK_TRACE_H

#include "link_scenarios.h"
#include "scenario/scenario.h"

enum {
    TRACE_RNTI = 100,
    TRACE_PRBS = 50,
    TRACE_MCS_COUNT = 29,
    TRACE_MODULATIONS = 3,
    /* From an uplink subframe to the first downlink subframe that can use what it carried. */
    TRACE_ENB_DELAY = 4
};

typedef struct trace_setup {
    const link_scenario *scenario;
    double snr_db, cqi_bias_db, doppler_hz;
    uint32_t duration_ms;
    uint64_t seed;
} trace_setup;

/* What the UE sent on the PUCCH in one subframe. */
typedef struct trace_report {
    uint8_t bytes[2];
    uint8_t n_bits; /* 0: nothing */
    bool lost;
} trace_report;

/* The bits per symbol that one codeword would get, by modulation order / 2 - 1. */
typedef struct trace_stream {
    float information[TRACE_MODULATIONS];
} trace_stream;

typedef struct link_trace {
    trace_setup setup;
    scenario loaded;
    uint32_t n_streams;               /* every codeword of every way in which the mode can send */
    trace_stream *streams;            /* [tti][stream] */
    trace_report *reports;            /* by TTI */
    double shift_db[TRACE_MCS_COUNT]; /* what this UE needs above the simulator's decoder */
} link_trace;

/* Ends the program if it cannot. */
void trace_record(link_trace *trace, const trace_setup *setup);
void trace_free(link_trace *trace);

/* The first stream of a way of sending; with two layers, the second codeword has the next. */
uint32_t trace_stream_of(ltecsi_scheme scheme, uint32_t layers, uint32_t pmi);

/* The streams before this one are sent on one layer. */
uint32_t trace_single_streams(const link_trace *trace);

static inline float trace_information(const link_trace *trace, ltecsi_tti tti, uint32_t stream,
                                      uint32_t modulation_order)
{
    return trace->streams[tti * trace->n_streams + stream].information[modulation_order / 2 - 1];
}

/* The error rate of a block whose symbols carry `information` bits on average. */
double trace_bler(const link_trace *trace, const ltecsi_block *block, uint32_t channel_bits,
                  float information);

/* A number in (0, 1) that depends only on the trace's seed and these two. */
typedef enum trace_dice {
    DICE_STEPS = 0,
    DICE_SHIFTS,
    DICE_FADING,
    DICE_CQI_NOISE,
    DICE_CSI_LOSS,
    DICE_HARQ_LOSS,
    DICE_DECODING,
    DICE_BURSTS,
    DICE_RECORDING
} trace_dice;

double trace_draw(const link_trace *trace, trace_dice dice, uint64_t occasion);

#endif
