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

/* Returns whether any RBG differs from the wideband CQI. */
static bool read_subband_cqi(int16_t *rbg_bits, const ltecsi_csi_state *state, uint32_t codeword,
                             float power_db)
{
    int16_t bits_of_cqi[LTECSI_MAX_CQI + 1];
    const uint32_t wideband = state->cqi[codeword];
    uint32_t converted = 1U << wideband;
    bits_of_cqi[wideband] = 0;
    float wideband_bits = 0;
    for (uint32_t rbg = 0; rbg < state->n_rbgs; rbg++) {
        /* The offset, not the CQI: the channel's shape outlives a change of its level. */
        const int32_t moved = (int32_t)wideband + state->rbgs[rbg].cqi_offset[codeword];
        const uint32_t cqi = moved < 0 ? 0 : min_u32((uint32_t)moved, LTECSI_MAX_CQI);
        if (!(converted >> cqi & 1)) {
            if (wideband_bits == 0) {
                wideband_bits = belief_bits(belief_cqi_db(state->cqi_table, wideband) + power_db);
            }
            const float bits = belief_bits(belief_cqi_db(state->cqi_table, cqi) + power_db);
            bits_of_cqi[cqi] = (int16_t)((bits - wideband_bits) * DIGEST_UNITS);
            converted |= 1U << cqi;
        }
        rbg_bits[rbg] = bits_of_cqi[cqi];
    }
    return converted != 1U << wideband;
}

static void read_precoders(csi_digest *digest, const ltecsi_csi_state *state)
{
    bool one_report = state->aperiodic;
    digest->subband_pmi = false;
    for (uint32_t rbg = 0; rbg < state->n_rbgs; rbg++) {
        const ltecsi_rbg_state *part = &state->rbgs[rbg];
        digest->rbg_i2[rbg] = (uint8_t)part->i2;
        digest->subband_pmi |= part->i2 != state->pmi.i2;
        one_report &= part->stamp.received == state->cqi_stamp.received;
    }
    digest->pusch_pmi_received = one_report ? state->cqi_stamp.received : LTECSI_NEVER;
}

static bool has_subbands(const ltecsi_csi_state *state)
{
    for (uint32_t rbg = 0; rbg < state->n_rbgs; rbg++) {
        if (state->rbgs[rbg].has_cqi || state->rbgs[rbg].has_i2) {
            return true;
        }
    }
    return false;
}

static bool has_all_subbands(const ltecsi_csi_state *state)
{
    for (uint32_t rbg = 0; rbg < state->n_rbgs; rbg++) {
        if (!state->rbgs[rbg].has_cqi) {
            return false;
        }
    }
    return true;
}

static float subband_mean_db(const csi_digest *digest, const ltecsi_csi_state *state)
{
    const uint32_t all = (1U << state->n_rbgs) - 1;
    const float first_db = digest_subband_gain_db(digest, 0, all);
    return state->n_codewords == 1 ? first_db
                                   : (first_db + digest_subband_gain_db(digest, 1, all)) / 2;
}

static void read_subbands(csi_digest *digest, const ltecsi_csi_state *state, float power_db)
{
    digest->subband_cqi = read_subband_cqi(digest->rbg_bits[0], state, 0, power_db);
    if (state->n_codewords > 1) {
        digest->subband_cqi |= read_subband_cqi(digest->rbg_bits[1], state, 1, power_db);
    } else {
        memcpy(digest->rbg_bits[1], digest->rbg_bits[0], sizeof digest->rbg_bits[1]);
    }
    digest->all_subbands = has_all_subbands(state);
    digest->subband_mean_db = digest->all_subbands ? subband_mean_db(digest, state) : 0;
    subbands_learn(&digest->subbands, state);
    read_precoders(digest, state);
}

static void clear_subbands(csi_digest *digest, const ltecsi_csi_state *state)
{
    if (digest->subband_cqi) {
        memset(digest->rbg_bits, 0, sizeof digest->rbg_bits);
    }
    memset(digest->rbg_i2, (uint8_t)state->pmi.i2, sizeof digest->rbg_i2);
    digest->all_subbands = false;
    digest->subband_mean_db = 0;
    digest->subband_cqi = false;
    digest->subband_pmi = false;
    digest->pusch_pmi_received = state->aperiodic ? state->cqi_stamp.received : LTECSI_NEVER;
}

void digest_read(csi_digest *digest, const ltecsi_csi_state *state, const ltecsi_codebook *codebook,
                 bool on_dmrs, float power_db)
{
    const uint32_t last = state->n_codewords > 1;
    digest->stamp = state->cqi_stamp;
    digest->known = true;
    digest->cri = state->cri;
    digest->rank = state->rank > 0 ? state->rank : 1;
    digest->out_of_range = state->cqi[0] == 0 && state->cqi[last] == 0;
    digest->saturated = state->cqi[0] == LTECSI_MAX_CQI && state->cqi[last] == LTECSI_MAX_CQI;
    digest->sinr_db[0] = belief_cqi_db(state->cqi_table, state->cqi[0]) + power_db;
    digest->sinr_db[1] = belief_cqi_db(state->cqi_table, state->cqi[last]) + power_db;

    digest->pmi = state->pmi;
    digest->has_pmi = state->i2_stamp.received != LTECSI_NEVER;
    if (has_subbands(state)) {
        read_subbands(digest, state, power_db);
    } else {
        clear_subbands(digest, state);
    }
    digest->array_gain_db = digest->has_pmi ? ARRAY_GAIN_SHARE * decibels(codebook->ports) : 0;
    /* Only two CRS ports have either column of a precoder as a precoder of its own. */
    digest->single_codeword = codebook->kind == LTECSI_CODEBOOK_2TX && !on_dmrs &&
                              digest->sinr_db[1] > digest->sinr_db[0];
}

/* With more layers, the precoder of each has less to choose from. */
float digest_diversity_loss_db(const csi_digest *digest)
{
    return max_f(digest->array_gain_db - ARRAY_GAIN_SHARE * decibels(digest->rank), 0);
}

float digest_subband_gain_db(const csi_digest *digest, uint32_t codeword, uint32_t rbgs)
{
    int32_t sum = 0;
    int32_t count = 0;
    for (uint32_t left = rbgs; left != 0; left &= left - 1) {
        sum += digest->rbg_bits[codeword][__builtin_ctz(left)];
        count++;
    }
    if (sum == 0) {
        return 0;
    }
    const float wideband_db = digest->sinr_db[codeword];
    const float mean = belief_bits(wideband_db) + (float)sum / (float)(count * DIGEST_UNITS);
    return belief_sinr_db(mean) - wideband_db;
}
