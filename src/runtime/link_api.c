/* The public calls of link adaptation. */
#include "ltecsi/link.h"

#include "config/error.h"
#include "link/sizing.h"
#include "runtime/enb.h"
#include "spec/frame.h"
#include "spec/pdcch.h"
#include "spec/tbs.h"

#include <math.h>
#include <string.h>

enum {
    MAX_REQUEST_BYTES = 1 << 24 /* more than any TTI holds */
};

#define MAX_GAIN_DB 100.0F /* far more than any block is given */

const char *ltecsi_adapter_name(ltecsi_adapter adapter)
{
    static const char *const names[] = {
        [LTECSI_ADAPTER_DEFAULT] = "default",     [LTECSI_ADAPTER_OUTER_LOOP] = "outer-loop",
        [LTECSI_ADAPTER_CQI_TABLE] = "cqi-table", [LTECSI_ADAPTER_TRACKER] = "tracker",
        [LTECSI_ADAPTER_CUSTOM] = "custom",
    };
    return (size_t)adapter < COUNT_OF(names) ? names[adapter] : "unknown";
}

const char *ltecsi_scheme_name(ltecsi_scheme scheme)
{
    static const char *const names[] = {
        [LTECSI_SCHEME_PORT_0] = "port-0",
        [LTECSI_SCHEME_DIVERSITY] = "diversity",
        [LTECSI_SCHEME_LARGE_DELAY_CDD] = "large-delay-cdd",
        [LTECSI_SCHEME_CLOSED_LOOP] = "closed-loop",
        [LTECSI_SCHEME_MULTI_USER] = "multi-user",
        [LTECSI_SCHEME_PORT_5] = "port-5",
        [LTECSI_SCHEME_DMRS] = "dm-rs",
    };
    return (size_t)scheme < COUNT_OF(names) ? names[scheme] : "unknown";
}

/* LTECSI_ERR_ARGUMENT if `cell` is none of the UE's serving cells. */
static ltecsi_status require_carrier(const ltecsi_enb *enb, uint16_t rnti, uint32_t cell,
                                     link_carrier **carrier)
{
    enb_ue *ue = NULL;
    const ltecsi_status status = enb && cell < enb->n_cells
                                     ? enb_require_ue_at(enb, LTECSI_LEVEL_LINK, rnti, &ue)
                                     : LTECSI_ERR_ARGUMENT;
    if (status != LTECSI_OK) {
        return status;
    }
    *carrier = link_ue_find_carrier(ue->current->link, cell);
    return *carrier ? LTECSI_OK : LTECSI_ERR_ARGUMENT;
}

static void apply_settings(ltecsi_enb *enb, const link_settings *settings)
{
    const bool forget = settings->adapter != enb->link.adapter;
    enb->link = *settings;
    for (enb_ue *ue = enb->ues; ue < enb->ues + enb->max_ues; ue++) {
        if (!ue->current) {
            continue;
        }
        for (uint32_t index = 0; index < ue->current->link->n_carriers; index++) {
            carrier_apply_settings(&ue->current->link->carriers[index], &enb->link, forget,
                                   enb_now(enb));
        }
        enb_note_change(enb, ue);
    }
}

ltecsi_status ltecsi_link_configure(ltecsi_enb *enb, const ltecsi_link_options *options,
                                    ltecsi_error *error)
{
    error_clear(error);
    if (!enb || !options) {
        return error_set(error, LTECSI_ERR_ARGUMENT, "", "enb and options must not be NULL");
    }
    if (enb_require_level(enb, LTECSI_LEVEL_LINK, error) != LTECSI_OK) {
        return LTECSI_ERR_STATE;
    }
    link_settings settings = enb->link;
    if (!link_settings_read(&settings, options, error)) {
        return LTECSI_ERR_CONFIG;
    }
    apply_settings(enb, &settings);
    return LTECSI_OK;
}

ltecsi_status ltecsi_transmission_precoder(const ltecsi_transmission *transmission, uint32_t rbg,
                                           ltecsi_precoder *precoder)
{
    if (!transmission || !precoder || rbg >= LTECSI_MAX_RBGS) {
        return LTECSI_ERR_ARGUMENT;
    }
    if (transmission->pmi_rank == 0) {
        return LTECSI_ERR_STATE;
    }
    if (transmission->layers == 0 || transmission->layers > transmission->pmi_rank) {
        return LTECSI_ERR_ARGUMENT;
    }
    return plan_precoder(transmission, rbg, precoder);
}

static bool is_valid_request(const ltecsi_link_request *request, const ltecsi_cell_config *cell)
{
    const bool one_allocation =
        request->rbgs != 0
            ? request->n_prbs == 0 && request->rbgs <= rbg_mask_all(cell->n_prbs)
            : request->n_prbs != 0 && request->first_prb + request->n_prbs <= cell->n_prbs;
    return SPARE_IS_ZERO(request) && one_allocation && request->tti >= 0 && request->cfi >= 1 &&
           request->cfi <= PDCCH_MAX_CFI && link_check_target_bler(request->target_bler, NULL);
}

static link_room room_of(const ltecsi_link_request *request, const link_plan *plan)
{
    const ltecsi_cell_config *cell = plan->carrier->serving->cell;
    link_room room = {
        .rbgs = request->rbgs,
        .n_prbs = request->n_prbs,
        .cfi = request->cfi,
        .is_run = request->rbgs == 0,
        .first_prb = request->first_prb,
    };
    if (request->rbgs != 0) {
        room.n_prbs = (uint8_t)rbg_mask_prbs(cell->n_prbs, request->rbgs);

    } else {
        const uint32_t first = request->first_prb / rbg_size(cell->n_prbs);
        const uint32_t last = (request->first_prb + request->n_prbs - 1U) / rbg_size(cell->n_prbs);
        room.rbgs = (2U << last) - (1U << first);
    }
    room.tbs_prbs = (uint8_t)tbs_prbs(room.n_prbs, tbs_prb_eighths(cell, request->tti));
    sizing_count_res(plan, &room);
    return room;
}

ltecsi_status ltecsi_link_choose(const ltecsi_enb *enb, const ltecsi_link_request *request,
                                 ltecsi_transmission *transmission)
{
    link_carrier *carrier = NULL;
    const ltecsi_status status = request && transmission
                                     ? require_carrier(enb, request->rnti, request->cell, &carrier)
                                     : LTECSI_ERR_ARGUMENT;
    if (status != LTECSI_OK || !is_valid_request(request, &enb->cells[request->cell])) {
        return status != LTECSI_OK ? status : LTECSI_ERR_ARGUMENT;
    }
    if (carrier->serving->ue->ce_mode != LTECSI_CE_OFF) {
        return LTECSI_ERR_STATE;
    }
    const bool fallback =
        request->fallback ||
        link_ue_in_fallback(enb_find_ue(enb, request->rnti)->current->link, carrier,
                            carrier_track(carrier, &enb->link, request->tti),
                            enb->host_decides_format || enb->link.options.host_format);
    link_plan plan;
    plan_make(&plan, carrier, &enb->link, request->tti, fallback);
    if (request->layers > plan_max_layers(&plan)) {
        return LTECSI_ERR_ARGUMENT;
    }
    if (request->layers != 0) {
        plan_set_layers(&plan, request->layers, min_u32(request->layers, LTECSI_MAX_CODEWORDS));
    }
    const link_demand demand = {
        .bits = 8 * (request->bytes != 0 ? min_u32(request->bytes, MAX_REQUEST_BYTES)
                                         : MAX_REQUEST_BYTES),
        .max_bits = carrier->tti_bits,
        .target_bler =
            request->target_bler != 0 ? request->target_bler : enb->link.options.target_bler,
    };
    link_room room = room_of(request, &plan);
    ltecsi_block blocks[LTECSI_MAX_CODEWORDS];
    if (room.n_res == 0 || (fallback && frame_is_mbsfn(&enb->cells[request->cell], request->tti)) ||
        !sizing_blocks(&plan, &room, &demand, request->layers == 0, blocks)) {
        return LTECSI_ERR_STATE;
    }

    plan_describe(&plan, transmission);
    sizing_describe(&room, &demand, blocks, transmission);
    return LTECSI_OK;
}

static bool is_valid_sent(const ltecsi_transmission *sent, const ltecsi_harq_result *results)
{
    for (uint32_t index = 0; index < LTECSI_MAX_CODEWORDS; index++) {
        const ltecsi_block *block = &sent->blocks[index];
        if (block->tbs_bits != 0 &&
            (block->mcs >= MCS_VALUES || block->tbs_bits > MAX_BLOCK_BITS ||
             block->basis >= BASIS_COUNT || !(fabsf(block->gain_db) <= MAX_GAIN_DB) ||
             (uint32_t)results[index] > LTECSI_HARQ_NACK_OR_DTX)) {
            return false;
        }
    }
    return sent->tti >= 0 && sent->n_res <= UINT16_MAX && sent->target_bler != 0 &&
           link_check_target_bler(sent->target_bler, NULL);
}

ltecsi_status ltecsi_link_sent(ltecsi_enb *enb, const ltecsi_transmission *sent)
{
    static const ltecsi_harq_result no_results[LTECSI_MAX_CODEWORDS] = {LTECSI_HARQ_DTX};
    link_carrier *carrier = NULL;
    const ltecsi_status status = sent && is_valid_sent(sent, no_results)
                                     ? require_carrier(enb, sent->rnti, sent->cell, &carrier)
                                     : LTECSI_ERR_ARGUMENT;
    if (status == LTECSI_OK) {
        carrier_note_sent(carrier, &enb->link, sent, UINT32_MAX);
    }
    return status;
}

ltecsi_status ltecsi_link_feedback(ltecsi_enb *enb, const ltecsi_transmission *sent,
                                   const ltecsi_harq_result results[LTECSI_MAX_CODEWORDS])
{
    link_carrier *carrier = NULL;
    const ltecsi_status status = sent && results && is_valid_sent(sent, results)
                                     ? require_carrier(enb, sent->rnti, sent->cell, &carrier)
                                     : LTECSI_ERR_ARGUMENT;
    if (status != LTECSI_OK) {
        return status;
    }
    ltecsi_block blocks[LTECSI_MAX_CODEWORDS] = {sent->blocks[0], sent->blocks[1]};
    bool arrived = false;
    for (uint32_t index = 0; index < LTECSI_MAX_CODEWORDS; index++) {
        if (blocks[index].tbs_bits != 0) {
            arrived |= results[index] == LTECSI_HARQ_ACK;
            sizing_restate(&blocks[index], sent->qam256, sent->n_res);
        }
    }
    const link_results lesson = {
        .sent = sent->tti,
        .blocks = blocks,
        .results = results,
        .target_bler = sent->target_bler,
        .process = sent->process,
        .set = sent->set,
        .layers = sent->layers,
    };
    carrier_take_results(carrier, &lesson, &enb->link);
    carrier_note_outcome(carrier, sent->process, sent->set, arrived, &enb->link);
    enb_note_change(enb, enb_find_ue(enb, sent->rnti));
    return LTECSI_OK;
}

ltecsi_status ltecsi_link_get_state(const ltecsi_enb *enb, uint16_t rnti, uint32_t cell,
                                    ltecsi_tti tti, ltecsi_link_state *state)
{
    link_carrier *carrier = NULL;
    const ltecsi_status status =
        state && tti >= 0 ? require_carrier(enb, rnti, cell, &carrier) : LTECSI_ERR_ARGUMENT;
    if (status != LTECSI_OK) {
        return status;
    }
    const link_track *track = carrier_track(carrier, &enb->link, tti);
    const link_outlook outlook = track_best(track, &enb->link, tti);
    const link_outlook *best = &outlook;
    const adapter_estimate *first = &best->estimates[0];
    *state = (ltecsi_link_state){
        .has_csi = track->csi.known,
        .out_of_range = track->csi.out_of_range,
        .layers = best->layers,
        .sinr_db = {first->sinr_db, best->estimates[best->layers > 1].sinr_db},
        .offset_db = first->offset_db,
        .offset_at_limit = fabsf(first->offset_db) >= enb->link.options.max_offset_db,
        .csi_received = track->csi.stamp.received,
        .bits_per_re = best->bits_per_re,
    };
    float bits[RBG_LANES];
    track_rbg_bits(track, &enb->link, best, bits);
    memcpy(state->rbg_bits_per_re, bits, rbg_count(enb->cells[cell].n_prbs) * sizeof bits[0]);
    return LTECSI_OK;
}
