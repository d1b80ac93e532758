/*
 * The tracker predicts the SINR and its variance from CQIs and HARQ results (bank.h), and picks the
 * MCS whose size is greatest once a price for the risk of a NACK is taken off. This is what its
 * files share. Variances are in dB squared.
 */
#ifndef LINK_TRACKER_H
#define LINK_TRACKER_H

#include "link/track.h"
#include "simd/fastmath.h"
#include "spec/mcs.h"

/* The width of the decoder's curve, and our error about its place. */
#define DECODER_VARIANCE 0.08F
/* Of what one basis needs beyond the others, before any result. */
#define BASIS_VARIANCE 1.0F

/* The price of a NACK starts this far above its least at the usual target BLER. */
#define USUAL_PRICE_OCTAVES 0.5F
#define USUAL_TARGET 0.1F

/*
 * Some NACKs are blind to the MCS: a host may take a missed DCI for one, or mishear an ACK. Their
 * share is learnt only from blocks that the channel could not have failed, since others would let
 * it excuse an MCS that is too high. While many blocks fail, a few are sent that safely. Once the
 * share is believed, only MCS 0 counts: interference that comes in some subframes can be 20 dB
 * deep.
 */
#define LEAST_BLIND_LOSS 0.002F
#define CLEAR_BLIND_LOSS 0.05F
#define SAFE_MARGIN_DB 5.0F
#define SAFE_RISK 0.003F

/* Until it has had this many results, a UE is young: it shares a price with the other young UEs. */
enum {
    YOUNG_RESULTS = 256,
    FIRST_BLOCKS = 64 /* are too few to show what price it needs itself */
};

/* A codeword whose `failures` reach this is dead. */
enum {
    DEAD_FAILURES = 24
};

typedef struct tracker_state {
    filter_bank bank; /* of one layer with all the power */
    /* What HARQ results have shown of each basis, beyond the bank's bias. */
    float basis_db[BASIS_COUNT], basis_variance[BASIS_COUNT];
    /* What each MCS needs above our belief, and on how much that rests, in prospect.h's units. */
    int16_t mcs_excess[MCS_MAX_COUNT];
    uint16_t mcs_precision[MCS_MAX_COUNT];
    /* What the layers lose to each other, for each doubling of the rank. */
    float rank_loss_db, rank_loss_variance;
    /* Half the difference between the two codewords' CQIs. */
    float imbalance_db, imbalance_variance;
    float price_octaves[2]; /* of a NACK: at the options' target BLER, and at any other */
    float usual_db;         /* the mean SINR that its blocks have met lately */
    float better, worse;    /* the evidence that the bias has stepped up, or down */
    float blind_loss;       /* the share of blocks that fail whatever their MCS */
    float nack_rate;
    uint16_t acks_in_a_row;
    uint16_t results;     /* from its greatest value it falls back to half that */
    uint8_t safe_results; /* that blind_loss rests on */
    /* For each of two codewords, the evidence that it is dead. See tracker_rank.c. */
    uint8_t failures[LTECSI_MAX_CODEWORDS];
    uint8_t rank; /* of the last CQI; 0 before the first */
} tracker_state;

_Static_assert(sizeof(tracker_state) <= sizeof(adapter_state), "the tracker fits in a link");
_Static_assert(sizeof(bank_prediction) <= sizeof((adapter_forecast){0}.builtin),
               "its prediction fits in a forecast");

/* Starts from what the cell has learnt, and expects each of so many layers near `layer_db`. */
void tracker_start(tracker_state *tracker, const ltecsi_adapter_link *link, float layer_db,
                   uint32_t layers, ltecsi_tti tti);

/* Moves the cell's prior a little towards what this UE has learnt. */
void tracker_teach_cell(const tracker_state *tracker, tracker_cell *cell);

/* Takes the result of one of two codewords. False if it is a NACK of one that is known to be dead,
 * which says nothing of the channel. */
bool tracker_watch_codeword(tracker_state *tracker, uint32_t codeword, bool ack);

/* As in ltecsi_adapter_ops. */
void tracker_on_csi(void *state, const ltecsi_link_options *options,
                    const ltecsi_adapter_link *link);
void tracker_on_result(void *state, const ltecsi_link_options *options,
                       const ltecsi_adapter_link *link, const ltecsi_adapter_result *result);
ltecsi_adapter_mcs tracker_pick(const void *state, const ltecsi_link_options *options,
                                const ltecsi_adapter_link *link,
                                const ltecsi_adapter_request *request);

static inline const bank_kernels *tracker_kernels(const ltecsi_adapter_link *link)
{
    return &link->settings->simd->bank;
}

static inline tracker_cell *tracker_cell_of(const ltecsi_adapter_link *link)
{
    return &link->settings->cells[link->track->cell];
}

/* A zeroed state has not, and a running bank never stops learning its depths. */
static inline bool tracker_has_started(const tracker_state *tracker)
{
    return tracker->bank.depth_gain > 0;
}

/* Before its first CQI, a UE corrects a guess, which says nothing of the cell. */
static inline bool tracker_is_young(const tracker_state *tracker)
{
    return tracker->results < YOUNG_RESULTS && tracker->rank != 0;
}

/* How many times the usual target must be halved to give this one. */
static inline float tracker_strictness(float target_bler)
{
    return target_bler == USUAL_TARGET ? 0 : fast_log2(USUAL_TARGET / target_bler);
}

static inline bool tracker_has_dead_codeword(const tracker_state *tracker)
{
    return tracker->failures[0] >= DEAD_FAILURES || tracker->failures[1] >= DEAD_FAILURES;
}

/* Scatters the subframes over 2^bits turns, so that no pattern of traffic misses one. */
static inline uint32_t tracker_turn(ltecsi_tti tti, uint32_t bits)
{
    return (uint32_t)tti * 0x9E3779B1U >> (32 - bits);
}

/* The tracker keeps its wideband prediction in a forecast's `builtin`. */
static inline bank_prediction tracker_prediction(const adapter_forecast *forecast)
{
    bank_prediction prediction;
    memcpy(&prediction, forecast->builtin, sizeof prediction);
    return prediction;
}

/* How far each of so many layers lies below one that has all the power. */
static inline float tracker_split_db(const tracker_state *tracker, uint32_t layers)
{
    return layers == 1 ? 0 : (DB_PER_OCTAVE + tracker->rank_loss_db) * fast_log2((float)layers);
}

static inline float tracker_mcs_excess_db(const tracker_state *tracker, uint32_t mcs)
{
    return (float)tracker->mcs_excess[mcs] / EXCESS_UNITS;
}

static inline float tracker_mcs_variance(const tracker_state *tracker, uint32_t mcs)
{
    return mcs_variance_of(tracker->mcs_precision[mcs]);
}

#endif
