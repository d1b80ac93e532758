#include "sim/ue/precoders.h"

#include <stdlib.h>

bool precoders_init(precoder_set *set, const ltecsi_enb *enb, uint16_t rnti,
                    ltecsi_csi_source source, const ltecsi_process_info *info, uint32_t cri)
{
    set->codebook = info->codebooks[cri];
    for (uint32_t rank = 1; rank <= LTECSI_MAX_RANK; rank++) {
        precoder_groups *groups = &set->ranks[rank - 1];
        if (!(info->allowed_ranks[cri] >> (rank - 1) & 1U) ||
            (set->codebook.advanced && rank <= 2)) {
            continue;
        }
        if (ltecsi_codebook_size(&set->codebook, rank, &groups->counts) != LTECSI_OK ||
            groups->counts.i2 > PRECODERS_MAX_I2) {
            return false;
        }
        groups->n_groups = (uint32_t)groups->counts.i1 * groups->counts.i12;
        groups->allowed = calloc(groups->n_groups, sizeof *groups->allowed);
        if (!groups->allowed) {
            return false;
        }
        for (uint32_t n = 0; n < groups->n_groups * groups->counts.i2; n++) {
            const uint32_t group = n / groups->counts.i2;
            const ltecsi_pmi pmi = precoders_pmi(groups, group, n % groups->counts.i2);
            if (ltecsi_csi_check_precoder(enb, rnti, source, cri, rank, pmi) == LTECSI_OK) {
                groups->allowed[group] |= (uint16_t)(1U << pmi.i2);
            }
        }
    }
    return true;
}

void precoders_free(precoder_set *set)
{
    for (uint32_t row = 0; row < LTECSI_MAX_RANK; row++) {
        free(set->ranks[row].allowed);
    }
}
