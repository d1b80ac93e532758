/* The precoders that a UE may report for one resource, looked up once. */
#ifndef SIM_UE_PRECODERS_H
#define SIM_UE_PRECODERS_H

#include "ltecsi/csi.h"

enum {
    PRECODERS_MAX_I2 = 16
};

/* A group is the precoders that share a first PMI. A single-index codebook has one. */
typedef struct precoder_groups {
    ltecsi_pmi counts;
    uint32_t n_groups; /* 0 at a rank that is not allowed, or that two_beams.h searches */
    uint16_t *allowed; /* by group: bit n is set if the restriction leaves i2 = n */
} precoder_groups;

typedef struct precoder_set {
    ltecsi_codebook codebook;
    precoder_groups ranks[LTECSI_MAX_RANK]; /* by rank - 1 */
} precoder_set;

/* `set` starts zeroed. False if memory runs out; it must be freed either way. */
bool precoders_init(precoder_set *set, const ltecsi_enb *enb, uint16_t rnti,
                    ltecsi_csi_source source, const ltecsi_process_info *info, uint32_t cri);
void precoders_free(precoder_set *set);

static inline ltecsi_pmi precoders_pmi(const precoder_groups *groups, uint32_t group, uint32_t i2)
{
    return (ltecsi_pmi){.i1 = (uint16_t)(group / groups->counts.i12),
                        .i12 = (uint16_t)(group % groups->counts.i12),
                        .i2 = (uint16_t)i2};
}

static inline uint32_t precoders_group(const precoder_groups *groups, ltecsi_pmi pmi)
{
    return (uint32_t)pmi.i1 * groups->counts.i12 + pmi.i12;
}

#endif
