#include "sched/grant.h"

#include "sched/books.h"
#include "sched/harq.h"
#include "sched/retransmit.h"
#include "sched/roster.h"
#include "spec/dci.h"
#include "spec/tbs.h"

enum {
    MAX_DEMAND_BYTES = 1 << 24, /* more than any TTI holds */
    MAX_TOP_UPS = 2,
    /* Subframes that a message which cannot be segmented waits for enough RBGs at a safe MCS. */
    WHOLE_PATIENCE = 10,
    TPC_KEEP_POWER = 1
};

static link_demand demand_of(const sched_round *round, const round_pick *pick)
{
    const scheduler *sched = round->sched;
    const sched_ue *ue = pick->carrier->ue;
    const backlog *waiting = &ue->books.waiting;
    const uint32_t bytes = roster_rate_of(sched, pick->plan.track) > 0
                               ? sched->roster.bytes[ue->slot]
                               : backlog_bytes(waiting, SIGNALLING_BEARERS);
    link_demand demand = {
        .bits = 8 * min_u32(bytes, MAX_DEMAND_BYTES),
        .whole_bits = 8 * backlog_whole_bytes(waiting),
        .max_bits = round_bits_left(round, pick->carrier),
        .target_bler = backlog_target_bler(waiting, sched->link.options.target_bler),
    };
    demand.may_risk =
        demand.whole_bits != 0 && (pick->rbgs == rbg_mask_all(round->cell->config->n_prbs) ||
                                   round->tti - waiting->bearers[0].oldest >= WHOLE_PATIENCE);
    return demand;
}

/* Adds RBGs that nobody has bought, for about `bits` more. Returns whether there were any. */
static bool top_up(sched_round *round, round_pick *pick, const re_counts *counts, uint32_t bits)
{
    const uint32_t before = pick->rbgs;
    float missing = (float)bits;
    while (missing > 0 && pick->paired_rnti == 0) {
        const uint32_t adjacent =
            dci_is_compact(pick->plan.format) ? pick->rbgs << 1 | pick->rbgs >> 1 : UINT32_MAX;
        const uint32_t spare = round->free_rbgs & counts->usable_rbgs & adjacent;
        if (spare == 0) {
            break;
        }
        const uint32_t rbg = (uint32_t)__builtin_ctz(spare);
        pick->rbgs |= 1U << rbg;
        round->free_rbgs &= ~(1U << rbg);
        missing -= pick->plan.outlook.bits_per_re * (float)re_in_rbg(counts, rbg);
    }
    return pick->rbgs != before;
}

/* On many PRBs even MCS 0 may be more than the UE's category takes. Gives back the last RBGs until
 * it is not, and returns whether there were any. */
static bool trim(sched_round *round, round_pick *pick, const re_counts *counts, uint32_t max_bits)
{
    const uint32_t before = pick->rbgs;
    while (pick->paired_rnti == 0 && __builtin_popcount(pick->rbgs) > 1 &&
           tbs_one_layer[0][round_room(round, counts, pick->rbgs).tbs_prbs - 1] > max_bits) {
        pick->rbgs &= ~(1U << (31 - __builtin_clz(pick->rbgs)));
    }
    round->free_rbgs |= before & ~pick->rbgs;
    return pick->rbgs != before;
}

static bool size_new(sched_round *round, round_pick *pick, const re_counts *counts,
                     const link_demand *demand, link_room *room,
                     ltecsi_block blocks[LTECSI_MAX_CODEWORDS])
{
    const link_plan wide = pick->plan;

    const uint32_t limit = min_u32(demand->max_bits, wide.carrier->block_bits * wide.n_codewords);
    const uint32_t wanted = min_u32(demand->bits, limit);
    for (uint32_t top_ups = 0;; top_ups++) {
        *room = round_room(round, counts, pick->rbgs);
        const bool sized = sizing_blocks(&pick->plan, room, demand, true, blocks);
        const uint32_t held = sized ? blocks[0].tbs_bits + blocks[1].tbs_bits : 0;
        if (!sized && trim(round, pick, counts, limit)) {
            pick->plan = wide;
            *room = round_room(round, counts, pick->rbgs);
            return sizing_blocks(&pick->plan, room, demand, true, blocks);
        }
        if (held >= wanted || top_ups == MAX_TOP_UPS ||
            !top_up(round, pick, counts, wanted - held)) {
            return sized;
        }
        pick->plan = wide;
    }
}

/* With new data in the other block, if the plan has one to spare. */
static bool size_resent(round_pick *pick, link_demand *demand, link_room *room,
                        ltecsi_block blocks[LTECSI_MAX_CODEWORDS])
{
    const harq_process *process = &pick->carrier->processes[pick->process];
    blocks[0] = blocks[1] = (ltecsi_block){0};
    if (pick->plan.n_codewords > __builtin_popcount(pick->resent)) {
        const uint32_t spare = pick->resent == 1;
        const ltecsi_block *failed = &process->blocks[!spare];
        demand->max_bits -= failed->tbs_bits;
        demand->may_risk = false;
        /* What cannot be segmented goes in the first block. */
        if (spare == 0 || demand->whole_bits == 0) {
            blocks[spare] = sizing_block(&pick->plan, room, spare, demand);
        }
        if (blocks[spare].tbs_bits == 0) {
            sizing_narrow(&pick->plan, room, retransmit_lone_layers(pick, failed->layers));
        }
    }
    for (uint32_t left = pick->resent; left != 0; left &= left - 1) {
        const uint32_t index = (uint32_t)__builtin_ctz(left);
        blocks[index] = retransmit_block(pick, room, index);
        if (blocks[index].tbs_bits == 0) {
            return false;
        }
    }
    return true;
}

/* False if the format cannot say what the grant needs. */
static bool fill_dci(const sched_round *round, const round_pick *pick, ltecsi_grant *grant)
{
    /* In this order, successive attempts overlap least in the circular buffer. */
    static const uint8_t redundancy_versions[] = {0, 2, 3, 1};
    const sched_carrier *carrier = pick->carrier;
    const serving_profile *serving = carrier->link.serving;
    const harq_process *process = &carrier->processes[pick->process];
    const bool own_harq = !round->sched->options.host_harq;
    ltecsi_dci *dci = &grant->dci;
    dci->format = pick->plan.format;
    if (dci_is_compact(dci->format)) {
        dci->first_prb =
            (uint8_t)rbg_first_prb(serving->cell->n_prbs, (uint32_t)__builtin_ctz(grant->rbgs));
        dci->n_prbs = grant->transmission.n_prbs;
    } else {
        dci->rbgs = grant->rbgs;
    }
    for (uint32_t index = 0; index < LTECSI_MAX_CODEWORDS; index++) {
        const ltecsi_block *block = &grant->transmission.blocks[index];
        const harq_block *state = &process->states[index];
        if (block->tbs_bits != 0) {
            dci->blocks[index] = (ltecsi_dci_block){
                .enabled = true,
                .mcs = block->mcs,
                .rv = redundancy_versions[state->nacks % COUNT_OF(redundancy_versions)],
                .ndi = own_harq && state->ndi,
            };
        }
    }
    dci->carrier = serving->dci.carrier_indicator ? serving->serv_cell_index : 0;
    dci->common_search_space = pick->common;
    dci->tpc = TPC_KEEP_POWER;
    if (own_harq && carrier->timing.has_dai) {
        dci->dai =
            (uint8_t)harq_timing_dai(&carrier->timing, harq_earlier_in_window(carrier, round->tti));
    }
    dci->harq_process = own_harq ? pick->process : 0;
    /* A UE sees the power of its DM-RS, so only TM5 announces that it is shared. */
    ltecsi_mimo announced = pick->plan.mimo;
    announced.half_power &= announced.scheme == LTECSI_SCHEME_MULTI_USER;
    return ltecsi_dci_set_mimo(&serving->dci, &announced, dci) == LTECSI_OK &&
           (!own_harq ||
            ltecsi_dci_pack(&serving->dci, dci, grant->dci_bytes, &grant->dci_bits) == LTECSI_OK);
}

bool grant_make(sched_round *round, round_pick *pick, ltecsi_grant *grant)
{
    link_demand demand = demand_of(round, pick);
    ltecsi_block blocks[LTECSI_MAX_CODEWORDS];
    const re_counts counts = round_count_res(round, pick);
    link_room room = round_room(round, &counts, pick->rbgs);
    if (!(pick->resent != 0 ? size_resent(pick, &demand, &room, blocks)
                            : size_new(round, pick, &counts, &demand, &room, blocks))) {
        return false;
    }
    *grant = (ltecsi_grant){
        .rbgs = pick->rbgs,
        .first_symbol = counts.first_symbol,
        .paired_rnti = pick->paired_rnti,
        .pdcch = round->sched->options.host_pdcch
                     ? (ltecsi_cce_location){0, (uint8_t)(1U << pick->level)}
                     : round->control.dcis[pick->dci].at,
        .feedback_tti = round->tti + harq_delay(pick->carrier, round->tti),
    };
    plan_describe(&pick->plan, &grant->transmission);
    sizing_describe(&room, &demand, blocks, &grant->transmission);
    books_enter(round, pick, grant);
    if (!fill_dci(round, pick, grant)) {
        books_refuse(round->sched, pick->carrier);
        return false;
    }
    return true;
}
