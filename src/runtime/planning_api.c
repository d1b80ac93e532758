/* The calls of ltecsi/planning.h. */
#include "ltecsi/planning.h"

#include "config/error.h"
#include "csi/diagnosis.h"
#include "csi/offer.h"
#include "runtime/enb.h"

ltecsi_status ltecsi_sched_offer_periodic(const ltecsi_enb *enb, const ltecsi_periodic_need *need,
                                          ltecsi_periodic_offer *offer, ltecsi_error *error)
{
    error_clear(error);
    if (!enb || !need || !offer) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "", "enb, need and offer must not be NULL");
    }
    if (need->cell >= enb->n_cells) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "cell", "the eNB has no cell %u", need->cell);
    }
    periodic_usage usage;
    if (!periodic_start(&usage, &enb->cells[need->cell], need, error)) {
        return LTECSI_ERR_CONFIG;
    }
    for (uint32_t slot = 0; slot < enb->max_ues; slot++) {
        const enb_ue *ue = &enb->ues[slot];
        if (ue->current) {
            periodic_add(&usage, ue->current->csi->profile);
        }
        if (ue->waiting) {
            periodic_add(&usage, ue->waiting->csi->profile);
        }
    }
    return periodic_offer(&usage, offer, error);
}

ltecsi_status ltecsi_ue_config_check_reports(const ltecsi_ue_config *ue,
                                             const ltecsi_cell_config *cells, uint32_t n_cells,
                                             ltecsi_error *error)
{
    const ltecsi_status status = ltecsi_ue_config_check(ue, cells, n_cells, error);
    if (status != LTECSI_OK) {
        return status;
    }
    return diagnose_reports(ue, cells, error) ? LTECSI_OK : LTECSI_ERR_NOT_DUE;
}
