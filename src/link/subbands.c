#include "link/subbands.h"

#include "simd/fastmath.h"
#include "spec/bits.h"

/* The means are plain at first, and then forget over this many reports. */
#define REMEMBERED_REPORTS 40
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

/* Only on the `renewed` RBGs: the others would match because nothing has replaced them. */
static shape_match match(const int8_t *before, const int8_t *after, uint32_t n_rbgs,
                         uint32_t renewed)
{
    int32_t all_before = 0;
    int32_t all_after = 0;
    for (uint32_t rbg = 0; rbg < n_rbgs; rbg++) {
        all_before += before[rbg];
        all_after += after[rbg];
    }
    /* Distances from the means, times n_rbgs, which keeps them whole. */
    int32_t covariance = 0;
    int32_t power = 0;
    for (uint32_t left = renewed; left != 0; left &= left - 1) {
        const int rbg = __builtin_ctz(left);
        const int32_t distance = (int32_t)n_rbgs * after[rbg] - all_after;
        covariance += distance * ((int32_t)n_rbgs * before[rbg] - all_before);
        power += distance * distance;
    }
    const float scale = DB_PER_UNIT * DB_PER_UNIT / (float)(count_bits(renewed) * n_rbgs * n_rbgs);
    /* A flat band agrees with itself. */
    return (shape_match){(float)covariance * scale + LEAST_POWER,
                         (float)power * scale + LEAST_POWER};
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
        record->reports = (uint8_t)min_u32(record->reports + 1U, REMEMBERED_REPORTS);
        record->covariance += (found.covariance - record->covariance) / (float)record->reports;
        record->power += (found.power - record->power) / (float)record->reports;
        record->interval_ms += (interval_ms - record->interval_ms) / (float)record->reports;
    }
    record->shaped = measured;
}

/* Those of `rbgs` that are news to the shape. */
static uint32_t renew(subband_record *record, uint32_t rbgs, csi_stamp stamp)
{
    const ltecsi_tti reference = stamp_reference(stamp);
    if (rbgs == 0 || (record->reports != 0 && reference <= record->shaped)) {
        return 0;
    }
    record->measured = reference > record->measured ? reference : record->measured;
    return rbgs;
}

void subbands_learn(subband_record *record, const csi_selection *csi,
                    const subband_offsets *offsets)
{
    uint32_t renewed = renew(record, csi->aperiodic_rbgs & csi->aperiodic->cqi_rbgs,
                             csi->aperiodic->wideband.cqi_stamp);
    for (uint32_t part = 0; part < SUBBAND_MAX_PARTS; part++) {
        renewed |= renew(record, csi->pick_rbgs[part], csi->picks[part].stamp);
    }
    if (renewed == 0 ||
        (record->reports != 0 && record->measured - record->shaped < SHORTEST_INTERVAL_MS)) {
        return;
    }
    int8_t shape[LTECSI_MAX_RBGS];
    for (uint32_t rbg = 0; rbg < LTECSI_MAX_RBGS; rbg++) {
        shape[rbg] = (int8_t)(offsets->of[0][rbg] + offsets->of[1][rbg]);
    }
    take_match(record, match(record->shape, shape, csi->n_rbgs, renewed), record->measured);
    memcpy(record->shape, shape, sizeof shape);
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
