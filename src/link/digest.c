#include "link/digest.h"

#include "link/belief.h"
#include "spec/bits.h"

#include <string.h>

/* Low enough that the messages which set a connection up reach nearly every UE that could attach.
 */
#define GUESSED_SINR_DB (-1.0F)
/* The part of the full array gain that a codebook precoder gets over transmit diversity. */
#define ARRAY_GAIN_SHARE 0.6F

void digest_guess(csi_digest *digest)
{
    *digest = (csi_digest){
        .stamp = {LTECSI_NEVER, LTECSI_NEVER},
        .sinr_db = {GUESSED_SINR_DB, GUESSED_SINR_DB},
        .subbands.measured = LTECSI_NEVER,
        .rank = 1,
        .pusch_pmi_received = LTECSI_NEVER,
    };
}

static void read_offsets(const csi_selection *csi, subband_offsets *offsets)
{
    const aperiodic_csi *aperiodic = csi->aperiodic;
    const uint32_t last = csi->wideband->n_codewords > 1;
    *offsets = (subband_offsets){0};
    for (uint32_t row = 0; csi->aperiodic_rbgs != 0 && row < LTECSI_MAX_CODEWORDS; row++) {
        const uint8_t *cqis = aperiodic->cqi[row & last];
        const uint8_t wideband = aperiodic->wideband.cqi[row & last];
        for (uint32_t rbg = 0; rbg < LTECSI_MAX_RBGS; rbg++) {
            offsets->of[row][rbg] = (int8_t)(cqis[rbg] - wideband);
        }
    }
    for (uint32_t part = 0; part < SUBBAND_MAX_PARTS; part++) {
        for (uint32_t left = csi->pick_rbgs[part]; left != 0; left &= left - 1) {
            offsets->of[0][__builtin_ctz(left)] = csi->picks[part].cqi_offset[0];
            offsets->of[1][__builtin_ctz(left)] = csi->picks[part].cqi_offset[last];
        }
    }
}

/* What the RBGs of one codeword add up to. */
typedef struct subband_sum {
    int32_t bits;
    bool selective; /* some RBG differs from the wideband CQI */
} subband_sum;

/* The offset counts, not the CQI: the channel's shape outlives a change of its level. */
static subband_sum read_subband_cqi(csi_digest *digest, const csi_selection *csi, uint32_t codeword,
                                    const int8_t *offsets, float power_db)
{
    const int32_t wideband = csi->wideband->cqi[codeword];
    const float wideband_bits = belief_bits(digest->sinr_db[codeword]);
    /* Both by offset + LTECSI_MAX_CQI. */
    int16_t bits_of[2 * LTECSI_MAX_CQI + 1];
    uint32_t converted = 1U << LTECSI_MAX_CQI;
    bits_of[LTECSI_MAX_CQI] = 0;
    subband_sum sum = {0};
    for (uint32_t rbg = 0; rbg < csi->n_rbgs; rbg++) {
        const int32_t index = offsets[rbg] + LTECSI_MAX_CQI;
        if (!(converted >> index & 1)) {
            const int32_t moved = wideband + offsets[rbg];
            const uint32_t cqi = moved < 0 ? 0 : min_u32((uint32_t)moved, LTECSI_MAX_CQI);
            const float bits = belief_bits(belief_cqi_db(csi->cqi_table, cqi) + power_db);
            bits_of[index] = (int16_t)((bits - wideband_bits) * DIGEST_UNITS);
            converted |= 1U << index;
            sum.selective |= cqi != (uint32_t)wideband;
        }
        digest->rbg_bits[codeword][rbg] = bits_of[index];
        sum.bits += bits_of[index];
    }
    return sum;
}

static float gain_of_sum_db(const csi_digest *digest, uint32_t codeword, int32_t sum,
                            uint32_t count)
{
    if (sum == 0) {
        return 0;
    }
    const float wideband_db = digest->sinr_db[codeword];
    const float mean = belief_bits(wideband_db) + (float)sum / (float)(count * DIGEST_UNITS);
    return belief_sinr_db(mean) - wideband_db;
}

static void read_subbands(csi_digest *digest, const csi_selection *csi, float power_db)
{
    const uint32_t n_codewords = csi->wideband->n_codewords;
    const uint32_t with_cqi = (csi->aperiodic_rbgs & csi->aperiodic->cqi_rbgs) | csi->picked_rbgs;
    subband_offsets offsets;
    read_offsets(csi, &offsets);
    digest->all_subbands = with_cqi == (1U << csi->n_rbgs) - 1;
    for (uint32_t codeword = 0; codeword < n_codewords; codeword++) {
        const subband_sum sum =
            read_subband_cqi(digest, csi, codeword, offsets.of[codeword], power_db);
        digest->subband_cqi |= sum.selective;
        if (digest->all_subbands) {
            digest->subband_mean_db +=
                gain_of_sum_db(digest, codeword, sum.bits, csi->n_rbgs) / (float)n_codewords;
        }
    }
    if (n_codewords == 1) {
        memcpy(digest->rbg_bits[1], digest->rbg_bits[0], sizeof digest->rbg_bits[1]);
    }
    subbands_learn(&digest->subbands, csi, &offsets);
}

static void set_precoder(csi_digest *digest, uint32_t rbg, uint16_t i2)
{
    digest->rbg_i2[rbg] = (uint8_t)i2;
    digest->subband_pmi |= i2 != digest->pmi.i2;
}

static void read_precoders(csi_digest *digest, const csi_selection *csi)
{
    const aperiodic_csi *aperiodic = csi->aperiodic;
    const uint32_t own_rbgs =
        csi->aperiodic_rbgs &
        (aperiodic->wideband.pmi.i2 == digest->pmi.i2 ? aperiodic->i2_rbgs : UINT32_MAX);
    memset(digest->rbg_i2, (uint8_t)digest->pmi.i2, sizeof digest->rbg_i2);
    digest->subband_pmi = false;
    for (uint32_t left = own_rbgs; left != 0; left &= left - 1) {
        set_precoder(digest, (uint32_t)__builtin_ctz(left), aperiodic->i2[__builtin_ctz(left)]);
    }
    for (uint32_t part = 0; csi->picked_rbgs != 0 && part < SUBBAND_MAX_PARTS; part++) {
        for (uint32_t left = csi->pick_rbgs[part]; left != 0; left &= left - 1) {
            set_precoder(digest, (uint32_t)__builtin_ctz(left), csi->picks[part].values.i2);
        }
    }
    const bool one_report = csi->from_aperiodic && csi->picked_rbgs == 0;
    digest->pusch_pmi_received = one_report ? digest->stamp.received : LTECSI_NEVER;
}

void digest_read(csi_digest *digest, const csi_selection *csi, const ltecsi_codebook *codebook,
                 bool on_dmrs, float power_db)
{
    const wideband_csi *wideband = csi->wideband;
    const uint32_t first_cqi = wideband->cqi[0];
    const uint32_t last_cqi = wideband->cqi[wideband->n_codewords > 1];
    digest->stamp = stamp_unpacked(wideband->cqi_stamp);
    digest->known = true;
    digest->cri = wideband->cri;
    digest->rank = wideband->rank > 0 ? wideband->rank : 1;
    digest->cqi[0] = (uint8_t)first_cqi;
    digest->cqi[1] = (uint8_t)last_cqi;
    digest->cqi_table = csi->cqi_table;
    digest->out_of_range = first_cqi == 0 && last_cqi == 0;
    digest->saturated = first_cqi == LTECSI_MAX_CQI && last_cqi == LTECSI_MAX_CQI;
    digest->sinr_db[0] = belief_cqi_db(csi->cqi_table, first_cqi) + power_db;
    digest->sinr_db[1] = last_cqi == first_cqi ? digest->sinr_db[0]
                                               : belief_cqi_db(csi->cqi_table, last_cqi) + power_db;

    if (digest->subband_cqi) {
        memset(digest->rbg_bits, 0, sizeof digest->rbg_bits);
    }
    digest->all_subbands = digest->subband_cqi = false;
    digest->subband_mean_db = 0;
    if ((csi->aperiodic_rbgs | csi->picked_rbgs) != 0) {
        read_subbands(digest, csi, power_db);
    }

    digest->pmi = wideband->pmi;
    digest->has_pmi = stamp_known(wideband->i2_stamp);
    read_precoders(digest, csi);
    digest->array_gain_db = digest->has_pmi ? ARRAY_GAIN_SHARE * decibels(codebook->ports) : 0;
    /* Only two CRS ports have either column of a precoder as a precoder of its own. */
    digest->single_codeword = codebook->kind == LTECSI_CODEBOOK_2TX && !on_dmrs &&
                              digest->sinr_db[1] > digest->sinr_db[0];
}

/* With more layers, the precoder of each has less to choose from. */
float digest_diversity_loss_db(const csi_digest *digest)
{
    return digest->rank == 1
               ? digest->array_gain_db
               : max_f(digest->array_gain_db - ARRAY_GAIN_SHARE * decibels(digest->rank), 0);
}

float digest_subband_gain_db(const csi_digest *digest, uint32_t codeword, uint32_t rbgs)
{
    int32_t sum = 0;
    for (uint32_t left = rbgs; left != 0; left &= left - 1) {
        sum += digest->rbg_bits[codeword][__builtin_ctz(left)];
    }
    return gain_of_sum_db(digest, codeword, sum, count_bits(rbgs));
}
