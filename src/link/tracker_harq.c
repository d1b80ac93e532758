/* What the tracker learns from the results of first transmissions. */
#include "link/tracker.h"

#include "spec/bits.h"

#include <math.h>

/* Every so many results, a basis that is not in use grows less certain and forgets some of its
 * failure. So a rank or a precoder that was given up is tried again. */
#define IDLE_BASIS_RESULTS 5 /* odd, so that it falls on both of two codewords */
#define IDLE_BASIS_VARIANCE 4.0F
#define BASIS_DRIFT 3e-3F
#define IDLE_BASIS_FADE 1.5e-3F

/* No MCS is ever known so well that it stops learning. */
#define MAX_MCS_PRECISION 100.0F
#define MAX_EXCESS_DB 2.0F

/* The bias is taken to have stepped when that explains the results this many octaves better. A step
 * changes the odds of an ACK by STEP_ODDS. */
#define STEP_ODDS 7.0F
#define STEP_EVIDENCE 12.0F
#define RISE_VARIANCE 1.0F
/* A fall that even the interferer does not explain is a deep one. */
#define FALL_VARIANCE 4.0F

/* The usual SINR is a mean over about so many results. */
#define USUAL_RESULTS 500.0F

#define MAX_BLIND_LOSS 0.5F
/* When more than this fails, the channel has fallen further than any margin. */
#define OUTAGE_NACK_RATE 0.75F
#define BLIND_LOSS_ALLOWANCE 1.15F
/* The blind share starts as if it rested on so many results, and remembers so many more. */
#define FIRST_SAFE_RESULTS 6.7F
#define REMEMBERED_SAFE_RESULTS 43
#define LEAST_BUNDLE_NACK_RATE 0.03F
#define MAX_BUNDLE_NACK_RATE 0.2F
#define NACK_RATE_GAIN 0.02F

#define PRICE_GAIN 0.03F
/* The price may sink below its least, as credit for NACKs to come. */
#define PRICE_CREDIT_OCTAVES 0.7F
#define MAX_PRICE_OCTAVES 4.0F

/* Young UEs steer their shared price together. Its gain has halved once so many NACKs were due. */
#define FIRST_SHARED_GAIN 0.06F
#define LEAST_SHARED_GAIN 0.008F
#define SHARED_HALVING_NACKS 150.0F
/* One whose own price has risen this far is odd, and has no say. */
#define ODD_PRICE_OCTAVES 1.0F
/* A UE's first NACKs teach more than later ones, so its first blocks may fail so many times as
 * often as the target says: if the host has set that, and if it is the default. */
#define FIRST_ALLOWANCE 1.1F
#define FIRST_DEFAULT_ALLOWANCE 1.3F

/* A UE teaches its cell after so many results, and after 4 and 16 times as many. */
enum {
    FIRST_LESSON = YOUNG_RESULTS / 16
};

static void forget_idle_bases(tracker_state *tracker, link_basis used)
{
    for (uint32_t basis = 0; basis < BASIS_COUNT; basis++) {
        const bool idle = used < BASIS_FIRST_OF_TWO ? basis != used : basis < BASIS_FIRST_OF_TWO;
        /* The bank's bias is that of the basis in use, so only the others drift. */
        if (idle) {
            tracker->basis_variance[basis] =
                min_f(tracker->basis_variance[basis] + BASIS_DRIFT, IDLE_BASIS_VARIANCE);
            tracker->basis_db[basis] +=
                IDLE_BASIS_FADE * max_f(tracker->basis_db[used] - tracker->basis_db[basis], 0);
        }
    }
}

static void learn_basis(tracker_state *tracker, link_basis used, const bank_surprise *surprise,
                        float limit_db)
{
    const float variance = tracker->basis_variance[used];
    tracker->basis_db[used] =
        clamp_f(tracker->basis_db[used] + variance * surprise->gradient, -limit_db, limit_db);
    tracker->basis_variance[used] -= variance * variance * surprise->curvature;
    if (tracker->results % IDLE_BASIS_RESULTS == 0) {
        forget_idle_bases(tracker, used);
    }
}

static void learn_mcs(tracker_state *tracker, uint32_t mcs, const bank_surprise *surprise)
{
    const float excess_db = clamp_f(tracker_mcs_excess_db(tracker, mcs) -
                                        tracker_mcs_variance(tracker, mcs) * surprise->gradient,
                                    -MAX_EXCESS_DB, MAX_EXCESS_DB);
    const float precision =
        (float)tracker->mcs_precision[mcs] + surprise->curvature * PRECISION_UNITS;
    tracker->mcs_excess[mcs] = (int16_t)(excess_db * EXCESS_UNITS + (excess_db > 0 ? 0.5F : -0.5F));
    tracker->mcs_precision[mcs] =
        (uint16_t)min_f(precision + 0.5F, MAX_MCS_PRECISION * PRECISION_UNITS);
}

/* It errs upwards: a share that is too low would pull the MCS down without end. But it cannot be
 * much more than the share of all NACKs. */
static float blind_share(const tracker_state *tracker)
{
    if (tracker->blind_loss <= CLEAR_BLIND_LOSS) {
        return LEAST_BLIND_LOSS;
    }
    return BLIND_LOSS_ALLOWANCE * min_f(tracker->blind_loss, 2 * tracker->nack_rate);
}

/* The share of NACKs that a block gets though it is decoded. In a bundle, that is how often one of
 * the others fails. It has a limit, or a long run of NACKs would come to explain itself. */
static float false_nack_share(const tracker_state *tracker, const ltecsi_adapter_result *result)
{
    if (result->bundled_blocks <= 1) {
        return blind_share(tracker);
    }
    const float of_others = 1 - 1 / (float)result->bundled_blocks;
    return of_others * clamp_f(tracker->nack_rate, LEAST_BUNDLE_NACK_RATE, MAX_BUNDLE_NACK_RATE);
}

/* How many octaves better a result is explained if the odds of the SINR being where it says were
 * `odds` times as good. */
static float evidence(float probability, float false_share, float odds)
{
    const float shifted = probability * odds / (probability * odds + 1 - probability);
    return fast_log2((false_share + (1 - false_share) * shifted) /
                     (false_share + (1 - false_share) * probability));
}

/* Two cumulative sums, for interference that starts or stops where the CQI does not measure. */
static void watch_for_steps(tracker_state *tracker, const bank_kernels *kernels, link_basis used,
                            bool ack, float probability, float false_share)
{
    false_share = ack ? 0 : false_share;
    /* Four at once are one vector. */
    static const float odds[] = {STEP_ODDS, 1 / STEP_ODDS, 1, 1};
    float octaves[COUNT_OF(odds)];
    for (size_t index = 0; index < COUNT_OF(odds); index++) {
        octaves[index] = evidence(probability, false_share, odds[index]);
    }
    const float likelier = octaves[0];
    const float rarer = octaves[1];
    tracker->better = max_f(tracker->better + (ack ? likelier : rarer), 0);
    tracker->worse = max_f(tracker->worse + (ack ? rarer : likelier), 0);
    if (max_f(tracker->better, tracker->worse) > STEP_EVIDENCE) {
        kernels->doubt_bias(&tracker->bank, ack ? RISE_VARIANCE : FALL_VARIANCE);
        if (used != BASIS_SINGLE) {
            tracker->basis_variance[used] = max_f(tracker->basis_variance[used], BASIS_VARIANCE);
        }
        tracker->better /= 2;
        tracker->worse /= 2;
    }
}

static void learn_blind_loss(tracker_state *tracker, const ltecsi_adapter_result *result,
                             const bank_surprise *surprise)
{
    const float nack = result->ack ? 0 : 1;
    const float risk = result->ack ? 1 - surprise->probability : surprise->probability;
    tracker->nack_rate =
        max_f(tracker->nack_rate + NACK_RATE_GAIN * (nack - tracker->nack_rate), LEAST_BLIND_LOSS);
    /* At MCS 0 the bias has explained the NACKs away, so there the CQI has to say what is safe. */
    const bool safe = result->block->mcs == 0
                          ? surprise->margin_db - min_f(surprise->bias_db, 0) > 2 * SAFE_MARGIN_DB
                          : surprise->margin_db > SAFE_MARGIN_DB && risk < SAFE_RISK &&
                                tracker->blind_loss <= CLEAR_BLIND_LOSS;
    if (tracker->nack_rate > OUTAGE_NACK_RATE) {
        tracker->blind_loss = LEAST_BLIND_LOSS;
        tracker->safe_results = 0;
    } else if (safe && result->bundled_blocks <= 1) {
        const float gain = 1 / (FIRST_SAFE_RESULTS + (float)tracker->safe_results);
        tracker->blind_loss = clamp_f(tracker->blind_loss + gain * (nack - tracker->blind_loss),
                                      LEAST_BLIND_LOSS, MAX_BLIND_LOSS);
        tracker->safe_results =
            (uint8_t)min_u32(tracker->safe_results + 1U, REMEMBERED_SAFE_RESULTS);
    }
}

static float allowance(const tracker_state *tracker, const ltecsi_adapter_link *link, bool other)
{
    if (tracker->results >= FIRST_BLOCKS) {
        return 1;
    }
    return other || link->settings->target_is_set ? FIRST_ALLOWANCE : FIRST_DEFAULT_ALLOWANCE;
}

static void steer_price(tracker_state *tracker, const ltecsi_link_options *options,
                        const ltecsi_adapter_link *link, const ltecsi_adapter_result *result)
{
    /* No price would have avoided this NACK. One of a block that had to be larger than was safe
     * still counts, so that the other blocks make up for it. */
    if (!result->ack && result->block->at_lowest_mcs && result->block->mcs == 0) {
        return;
    }
    const float target = result->target_bler;
    const bool other = target != options->target_bler;
    const bool young = tracker_is_young(tracker);
    const float blind = tracker->blind_loss > CLEAR_BLIND_LOSS ? blind_share(tracker) : 0;
    const float allowed = blind + (1 - blind) * target * allowance(tracker, link, other);
    const float excess = ((result->ack ? 0.0F : 1.0F) - allowed) * sqrtf(USUAL_TARGET / target);
    const float least = -USUAL_PRICE_OCTAVES - max_f(tracker_strictness(target), 0);
    float *price = &tracker->price_octaves[other];
    tracker_cell *cell = tracker_cell_of(link);
    float *shared = &cell->price_octaves[other];
    if (young && *price < ODD_PRICE_OCTAVES) {
        const float gain =
            max_f(FIRST_SHARED_GAIN / (1 + cell->nacks_due[other] / SHARED_HALVING_NACKS),
                  LEAST_SHARED_GAIN);
        cell->nacks_due[other] += target;
        *shared = clamp_f(*shared + gain * excess, least, MAX_PRICE_OCTAVES);
    }
    *price = clamp_f(*price + PRICE_GAIN * excess,
                     least - PRICE_CREDIT_OCTAVES - (young ? *shared : 0), MAX_PRICE_OCTAVES);
}

/* Counts a result of a young UE. When it comes of age, the shared price becomes part of its own. */
static void grow_older(tracker_state *tracker, tracker_cell *cell)
{
    const uint32_t results = ++tracker->results;
    if (results == FIRST_LESSON || results == 4 * FIRST_LESSON || results == YOUNG_RESULTS) {
        tracker_teach_cell(tracker, cell);
    }
    for (size_t other = 0; results == YOUNG_RESULTS && other < COUNT_OF(cell->price_octaves);
         other++) {
        tracker->price_octaves[other] += cell->price_octaves[other];
    }
}

void tracker_on_result(void *state, const ltecsi_link_options *options,
                       const ltecsi_adapter_link *link, const ltecsi_adapter_result *result)
{
    tracker_state *tracker = state;
    const bank_kernels *kernels = tracker_kernels(link);
    const ltecsi_block *block = result->block;
    const link_basis basis = block->basis;
    const uint32_t mcs = min_u32(block->mcs, MCS_MAX_COUNT - 1);
    if (!tracker_has_started(tracker)) {
        tracker_start(tracker, link, block->required_db, 1, result->sent);
    }
    /* With the reported rank forced, a dead codeword can only be given a lower MCS. */
    if (basis >= BASIS_FIRST_OF_TWO && !options->reported_rank &&
        !tracker_watch_codeword(tracker, basis - BASIS_FIRST_OF_TWO, result->ack)) {
        return;
    }
    const bank_bound bound = {
        .threshold_db = block->required_db + tracker_mcs_excess_db(tracker, mcs) - block->gain_db -
                        tracker->basis_db[basis],
        .noise = DECODER_VARIANCE + tracker_mcs_variance(tracker, mcs) +
                 (float)block->spread / SPREAD_UNITS + tracker->basis_variance[basis],
        .false_share = false_nack_share(tracker, result),
        .above = result->ack,
        .with_bias = true,
    };
    const bank_surprise surprise = kernels->observe_bound(&tracker->bank, result->sent, &bound);
    kernels->limit_bias(&tracker->bank, options->max_offset_db);
    learn_basis(tracker, basis, &surprise, options->max_offset_db);
    const float age = min_f((float)tracker->results, USUAL_RESULTS);
    tracker->usual_db += (surprise.sinr_db - tracker->usual_db) / (age + 1);
    learn_mcs(tracker, mcs, &surprise);
    watch_for_steps(tracker, kernels, basis, result->ack, surprise.probability, bound.false_share);
    learn_blind_loss(tracker, result, &surprise);
    steer_price(tracker, options, link, result);
    if (tracker_is_young(tracker)) {
        grow_older(tracker, tracker_cell_of(link));
    } else {
        tracker->results =
            (uint16_t)(tracker->results < UINT16_MAX ? tracker->results + 1 : INT16_MAX);
    }
    if (!result->ack) {
        const bool blind = tracker->blind_loss > max_f(surprise.probability, CLEAR_BLIND_LOSS);
        tracker->acks_in_a_row = blind ? tracker->acks_in_a_row : 0;
    } else if (!block->at_highest_mcs && tracker->acks_in_a_row < UINT16_MAX) {
        tracker->acks_in_a_row++;
    }
}
