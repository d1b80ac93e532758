#include "link/sizing.h"

#include "link/belief.h"
#include "spec/dci.h"
#include "spec/mcs.h"
#include "spec/re_allocation.h"
#include "spec/tbs.h"

/* A block this far below the believed SINR tests nothing: its ACK was to be expected. */
#define UNTESTED_MARGIN_DB 2.0F

/* One codeword on its PRBs. */
typedef struct codeword_room {
    ladder steps;
    float sinr_db;
    float spread;     /* the variance that its PRBs and layers add to the wideband forecast */
    ladder_rung best; /* for a full buffer */
    bool too_weak;    /* even the lowest rung is too risky, and is taken all the same */
} codeword_room;

void sizing_count_res(const link_plan *plan, link_room *room)
{
    const re_counts counts = plan_count_res(plan, room->cfi);
    if (counts.per_prb == 0 || (room->rbgs & ~counts.usable_rbgs) != 0) {
        room->n_res = 0;
    } else if (room->prbs) {
        room->n_res = re_in_prb_mask(&counts, *room->prbs);
    } else {
        room->n_res = room->is_run ? re_in_prbs(&counts, room->first_prb, room->n_prbs)
                                   : re_in_rbgs(&counts, room->rbgs);
    }
}

void sizing_narrow(link_plan *plan, link_room *room, uint32_t layers)
{
    const re_config *re = &plan->carrier->serving->re;
    const bool same_res = !re->csi_rs && !re->semi_open_loop && plan->mimo.layers <= 2;
    plan_set_layers(plan, layers, 1);
    if (!same_res) {
        sizing_count_res(plan, room);
    }
}

ladder sizing_ladder(const link_plan *plan, const link_room *room, uint32_t codeword,
                     uint32_t max_bits)
{
    const uint32_t layers = dci_codeword_layers(plan->mimo.layers, plan->n_codewords, codeword);
    return (ladder){
        .table = plan->table,
        .shape = {room->n_res, room->tbs_prbs, (uint8_t)layers},
        .top_mcs = min_u32(plan->settings->options.max_mcs, mcs_count(plan->table) - 1),
        .max_bits = min_u32(max_bits, plan->carrier->block_bits),
    };
}

static codeword_room survey(const link_plan *plan, const link_room *room, uint32_t codeword,
                            uint32_t max_bits, const link_demand *demand)
{
    const link_settings *settings = plan->settings;
    const link_track *track = plan->track;
    const adapter_forecast *forecast = &plan->outlook.forecast;
    const adapter_estimate *estimate = &plan->outlook.estimates[codeword];
    const float share = (float)room->n_prbs / (float)plan->carrier->serving->cell->n_prbs;
    const float narrow_variance = forecast->subband_variance * subbands_narrowness(share);
    codeword_room found = {
        .steps = sizing_ladder(plan, room, codeword, max_bits),
        .sinr_db = plan_sinr_db(plan, codeword, room->rbgs) + estimate->margin_db,
        .spread = estimate->builtin[ESTIMATE_SPREAD] + narrow_variance,
    };
    const ltecsi_adapter_request request = {
        .forecast = forecast,
        .sinr_db = found.sinr_db,
        .variance = estimate->variance + narrow_variance,
        .margin_db = estimate->margin_db,
        .target_bler = demand->target_bler,
        .layers = plan->mimo.layers,
        .codeword = (uint8_t)codeword,
        .qam256 = plan->table == LTECSI_MCS_256QAM,
        .builtin = &found.steps,
    };
    found.best = track_pick(track, settings, &request);
    if (found.best.tbs == 0 || found.best.tbs < demand->least_bits) {
        /* On one PRB, max_mcs may leave no block that is large enough. */
        ladder all = found.steps;
        all.top_mcs = demand->least_bits != 0 ? mcs_count(plan->table) - 1 : all.top_mcs;
        found.best = ladder_lowest(&all, demand->least_bits, LADDER_ANY_SINR_DB);
        found.too_weak = true;
    }
    return found;
}

/* Padding is better spent on a lower code rate. */
static ladder_rung rung_for(const codeword_room *found, uint32_t bits, uint32_t least_bits)
{
    if (bits >= found->best.tbs) {
        return found->best;
    }
    const ladder_rung lower =
        ladder_lowest(&found->steps, max_u32(bits, least_bits), found->best.required_db);
    return lower.tbs != 0 ? lower : found->best;
}

static ltecsi_block block_at(const link_plan *plan, const codeword_room *found, uint32_t codeword,
                             ladder_rung rung)
{
    if (rung.tbs == 0) {
        return (ltecsi_block){0};
    }
    const bool untested =
        rung.mcs < found->best.mcs && found->sinr_db - rung.required_db > UNTESTED_MARGIN_DB;
    return (ltecsi_block){
        .tbs_bits = rung.tbs,
        .mcs = (uint8_t)rung.mcs,
        .modulation_order = (uint8_t)mcs_modulation_order(plan->table, rung.mcs),
        .layers = found->steps.shape.layers,
        .codeword = (uint8_t)codeword,
        .required_db = rung.required_db,
        .gain_db = found->sinr_db - plan->outlook.estimates[codeword].builtin[ESTIMATE_LEARNT_DB],
        .basis = (uint8_t)(plan->outlook.basis + codeword),
        .spread = (uint8_t)min_f(found->spread * SPREAD_UNITS + 0.5F, UINT8_MAX),
        .at_highest_mcs = untested || !ladder_goes_above(&found->steps, rung.mcs),
        .at_lowest_mcs = found->too_weak || found->best.mcs == 0 || rung.mcs > found->best.mcs,
    };
}

ltecsi_block sizing_block(const link_plan *plan, const link_room *room, uint32_t codeword,
                          const link_demand *demand)
{
    const codeword_room found = survey(plan, room, codeword, demand->max_bits, demand);
    if (demand->whole_bits <= found.best.tbs) {
        return block_at(
            plan, &found, codeword,
            rung_for(&found, demand->bits, max_u32(demand->whole_bits, demand->least_bits)));
    }
    if (!demand->may_risk) {
        return (ltecsi_block){0};
    }
    /* Held to max_mcs it might never fit, and would win every subframe in vain. */
    ladder steps = found.steps;
    steps.top_mcs = mcs_count(plan->table) - 1;
    return block_at(plan, &found, codeword,
                    ladder_lowest(&steps, demand->whole_bits, LADDER_ANY_SINR_DB));
}

void sizing_restate(ltecsi_block *block, bool qam256, uint32_t n_res)
{
    const uint32_t order =
        mcs_modulation_order(qam256 ? LTECSI_MCS_256QAM : LTECSI_MCS_64QAM, block->mcs);
    block->modulation_order = (uint8_t)order;
    /* A host may name a size that its REs cannot hold, and the curves end at a code rate of 1. */
    const uint32_t channel_bits =
        max_u32(n_res * block->layers * order, tbs_with_crcs(block->tbs_bits));
    block->required_db = belief_required_db(block->tbs_bits, channel_bits, order);
}

static uint32_t share_of(uint32_t total, uint32_t part, uint32_t whole)
{
    return (uint32_t)((uint64_t)total * part / whole);
}

static bool size_two(const link_plan *plan, const link_room *room, const link_demand *demand,
                     ltecsi_block blocks[LTECSI_MAX_CODEWORDS])
{
    const uint32_t layers = plan->mimo.layers;
    const uint32_t first_limit =
        share_of(demand->max_bits, dci_codeword_layers(layers, 2, 0), layers);
    const codeword_room first = survey(plan, room, 0, first_limit, demand);
    if (first.best.tbs == 0 || demand->whole_bits > first.best.tbs) {
        return false;
    }
    const codeword_room second = survey(plan, room, 1, demand->max_bits - first.best.tbs, demand);
    const uint32_t first_bits =
        share_of(demand->bits, first.best.tbs, first.best.tbs + second.best.tbs) + 1;
    blocks[0] =
        block_at(plan, &first, 0,
                 rung_for(&first, first_bits, max_u32(demand->whole_bits, demand->least_bits)));
    const uint32_t left = demand->bits - min_u32(demand->bits, blocks[0].tbs_bits);
    blocks[1] = block_at(plan, &second, 1,
                         rung_for(&second, left + sizing_cut_bits(demand), demand->least_bits));
    return blocks[1].tbs_bits != 0;
}

static bool size_one(const link_plan *plan, const link_room *room, const link_demand *demand,
                     ltecsi_block blocks[LTECSI_MAX_CODEWORDS])
{
    blocks[0] = sizing_block(plan, room, 0, demand);
    blocks[1] = (ltecsi_block){0};
    return blocks[0].tbs_bits != 0;
}

/* One layer is sturdier, and leaves no second block of padding to be acknowledged. */
static bool one_layer_holds_all(link_plan *plan, link_room *room, const link_demand *demand,
                                ltecsi_block blocks[LTECSI_MAX_CODEWORDS])
{
    if (plan->settings->options.reported_rank ||
        (float)demand->bits > plan->track->top_bits * (float)room->n_res) {
        return false;
    }
    link_plan narrow = *plan;
    link_room its_room = *room;
    sizing_narrow(&narrow, &its_room, 1);
    if (!size_one(&narrow, &its_room, demand, blocks) || blocks[0].tbs_bits < demand->bits ||
        blocks[0].at_lowest_mcs) {
        return false;
    }
    *plan = narrow;
    *room = its_room;
    return true;
}

bool sizing_blocks(link_plan *plan, link_room *room, const link_demand *demand, bool may_narrow,
                   ltecsi_block blocks[LTECSI_MAX_CODEWORDS])
{
    if (plan->n_codewords == 1) {
        return size_one(plan, room, demand, blocks);
    }
    if ((may_narrow && one_layer_holds_all(plan, room, demand, blocks)) ||
        size_two(plan, room, demand, blocks)) {
        return true;
    }
    if (!may_narrow) {
        return false;
    }
    sizing_narrow(plan, room, 1);
    return size_one(plan, room, demand, blocks);
}

void sizing_describe(const link_room *room, const link_demand *demand,
                     const ltecsi_block blocks[LTECSI_MAX_CODEWORDS],
                     ltecsi_transmission *transmission)
{
    transmission->n_prbs = room->n_prbs;
    transmission->n_res = room->n_res;
    transmission->blocks[0] = blocks[0];
    transmission->blocks[1] = blocks[1];
    transmission->target_bler = demand->target_bler;
}
