#include "link/subbands.h"

#include "link/fastmath.h"

/* The means are plain at first, and then forget over this many reports. */
#define REMEMBERED_REPORTS 40.0F
/* What two reports of the same channel have in common: the rest is rounding and noise. */
#define RELIABILITY 0.77F
/* A correlation up to this is chance, or too little to pay for a narrower allocation. */
#define CHANCE_CORRELATION 0.12F
#define GREATEST_CORRELATION 0.995F
/* From this correlation on, that at a shorter age can be told from it. */
#define CLEAR_CORRELATION 0.3F
/* A first report is trusted as if it had been confirmed this well, this much later. */
#define FIRST_CORRELATION 0.5F
#define FIRST_INTERVAL_MS 20.0F
/* Reports are compared at no less than the age at which they can first be used. */
enum {
    SHORTEST_INTERVAL_MS = 8
};
/* A pause says nothing of how the reports of a busy UE age. */
#define LONGEST_INTERVAL_MS 320.0F
/* Reports clip their offsets, so the channel varies more than they do. */
#define TRUE_POWER_SHARE 1.3F
#define INDEPENDENT_SUBBANDS 16.0F
#define LEAST_POWER 1e-3F

/* Half a CQI step, since a shape adds two codewords. */
#define DB_PER_UNIT 0.95F

typedef struct shape_match {
    float covariance, power;
} shape_match;

static float mean_of(const int8_t *shape, uint32_t n_rbgs)
{
    int32_t sum = 0;
    for (uint32_t rbg = 0; rbg < n_rbgs; rbg++) {
        sum += shape[rbg];
    }
    return (float)sum / (float)n_rbgs;
}

/* Only on the `renewed` RBGs: the others would match because nothing has replaced them. */
static shape_match match(const int8_t *before, const int8_t *after, uint32_t n_rbgs,
                         uint32_t renewed)
{
    const float mean_before = mean_of(before, n_rbgs);
    const float mean_after = mean_of(after, n_rbgs);
    shape_match sum = {0};
    for (uint32_t left = renewed; left != 0; left &= left - 1) {
        const int rbg = __builtin_ctz(left);
        const float distance = (float)after[rbg] - mean_after;
        sum.covariance += distance * ((float)before[rbg] - mean_before);
        sum.power += distance * distance;
    }
    const float scale = DB_PER_UNIT * DB_PER_UNIT / (float)__builtin_popcount(renewed);
    /* A flat band agrees with itself. */
    return (shape_match){sum.covariance * scale + LEAST_POWER, sum.power * scale + LEAST_POWER};
}

static void take_match(subband_record *record, shape_match found, ltecsi_tti measured)
{
    const float interval_ms = (float)(measured - record->shaped);
    if (record->reports == 0) {
        record->covariance = FIRST_CORRELATION * found.power;
        record->power = found.power;
        record->interval_ms = FIRST_INTERVAL_MS;
        record->reports = 1;
    } else if (interval_ms <= LONGEST_INTERVAL_MS) {
        record->reports = min_f(record->reports + 1, REMEMBERED_REPORTS);
        record->covariance += (found.covariance - record->covariance) / record->reports;
        record->power += (found.power - record->power) / record->reports;
        record->interval_ms += (interval_ms - record->interval_ms) / record->reports;
    }
    record->shaped = measured;
}

void subbands_learn(subband_record *record, const ltecsi_csi_state *state)
{
    const uint32_t last = state->n_codewords > 1;
    int8_t shape[LTECSI_MAX_RBGS] = {0};
    ltecsi_tti measured = record->measured;
    uint32_t renewed = 0;
    for (uint32_t rbg = 0; rbg < state->n_rbgs; rbg++) {
        const ltecsi_rbg_state *part = &state->rbgs[rbg];
        shape[rbg] = (int8_t)(part->cqi_offset[0] + part->cqi_offset[last]);
        if (part->has_cqi && (record->reports == 0 || part->stamp.reference > record->shaped)) {
            renewed |= 1U << rbg;
            measured = part->stamp.reference > measured ? part->stamp.reference : measured;
        }
    }
    record->measured = measured;
    if (renewed != 0 &&
        (record->reports == 0 || measured - record->shaped >= SHORTEST_INTERVAL_MS)) {
        take_match(record, match(record->shape, shape, state->n_rbgs, renewed), measured);
        memcpy(record->shape, shape, sizeof shape);
    }
}

/* The correlation of fading falls like a bell curve, and is known at one age: the interval. */
float subbands_trust(const subband_record *record, ltecsi_tti tti)
{
    const float shown = record->covariance / (record->power * RELIABILITY);
    const float correlation =
        min_f((shown - CHANCE_CORRELATION) / (1 - CHANCE_CORRELATION), GREATEST_CORRELATION);
    if (correlation <= 0) {
        return 0;
    }
    const float age = max_f((float)(tti - record->measured), 0) / record->interval_ms;
    const float bell = fast_exp2(max_f(fast_log2(correlation) * age * age, -30));
    const float clarity = min_f(correlation / CLEAR_CORRELATION, 1);
    return min_f(bell, correlation + clarity * clarity * (bell - correlation));
}

float subbands_unknown_variance(const subband_record *record, float trust)
{
    return record->power * max_f(TRUE_POWER_SHARE - trust * trust, 0);
}

float subbands_narrowness(float share)
{
    return min_f((1 / share - 1) / (INDEPENDENT_SUBBANDS - 1), 1);
}
