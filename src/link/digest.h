/* One CSI state, turned from CQI indices into the dB and bits that link adaptation works in. */
#ifndef LINK_DIGEST_H
#define LINK_DIGEST_H

#include "link/subbands.h"
#include "simd/lanes.h"

enum {
    DIGEST_UNITS = 1024 /* of rbg_bits, in one bit per RE */
};

/* What layers cost that the UE did not think worth having. */
#define DIGEST_UNREPORTED_LAYERS_DB 3.0F

typedef struct csi_digest {
    ltecsi_stamp stamp;                  /* of the wideband CQI */
    float sinr_db[LTECSI_MAX_CODEWORDS]; /* wideband, per layer; at rank 1 both are the same */
    /* The mutual information per RE and layer on each RBG, less that of the wideband CQI. */
    int16_t rbg_bits[LTECSI_MAX_CODEWORDS][RBG_LANES];
    subband_record subbands;
    float subband_mean_db; /* above the wideband CQI, with all_subbands; else 0 */
    float array_gain_db;   /* of a fresh precoder for one layer, over transmit diversity */
    ltecsi_pmi pmi;
    uint8_t rbg_i2[LTECSI_MAX_RBGS]; /* for the advanced codebook, see carrier_wide_i2() */
    uint8_t cri, rank;
    uint8_t single_codeword; /* the one whose layer is kept when only one is sent */
    bool known : 1;          /* the UE has reported; otherwise all this is a cautious guess */
    bool out_of_range : 1, saturated : 1; /* every wideband CQI is 0; is 15 */
    bool has_pmi : 1;
    bool all_subbands : 1;                        /* have a CQI of their own */
    bool subband_cqi : 1;                         /* rbg_bits is not all 0 */
    bool subband_pmi : 1;                         /* rbg_i2 is not all pmi.i2 */
    uint8_t cqi[LTECSI_MAX_CODEWORDS], cqi_table; /* that sinr_db was read from */
    /* When the PUSCH report came that all of rbg_i2 is from, or LTECSI_NEVER. */
    ltecsi_tti pusch_pmi_received;
} csi_digest;

void digest_guess(csi_digest *digest);

/* `csi` has a wideband CQI. `power_db` is how much stronger the PDSCH is than the CQI assumes. */
void digest_read(csi_digest *digest, const csi_selection *csi, const ltecsi_codebook *codebook,
                 bool on_dmrs, float power_db);

static inline float digest_mean_db(const csi_digest *digest)
{
    return (digest->sinr_db[0] + digest->sinr_db[1]) / 2;
}

/* How far the first codeword lies above that. */
static inline float digest_imbalance_db(const csi_digest *digest)
{
    return (digest->sinr_db[0] - digest->sinr_db[1]) / 2;
}

/* What transmit diversity loses against the precoder that the CQI assumes. */
float digest_diversity_loss_db(const csi_digest *digest);

/* How far the mean mutual information of some RBGs puts a codeword above its wideband SINR. */
float digest_subband_gain_db(const csi_digest *digest, uint32_t codeword, uint32_t rbgs);

#endif
