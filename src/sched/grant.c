#include "sched/grant.h"

#include "sched/accounting.h"
#include "sched/indicators.h"
#include "sched/packing.h"
#include "sched/retransmit.h"
#include "spec/dci.h"
#include "spec/tbs.h"

/* Rather than split a small packet, and spend another DCI on its rest, the MCS may be raised to
 * hold this much more than it should. */
#define MOST_STRETCH 1.1F

/* Adds free RBGs, at the cost of a slice, for about `bits` more. Returns whether there were any. */
static bool top_up(sched_round *round, round_pick *pick, const re_counts *counts, uint32_t slice,
                   float bits, band_right right)
{
    const uint32_t before = pick->rbgs;
    while (bits > 0 && pick->paired_rnti == 0 && !pick->small) {
        const uint32_t adjacent =
            dci_is_compact(pick->plan.format) ? pick->rbgs << 1 | pick->rbgs >> 1 : UINT32_MAX;
        const uint32_t spare = round->prbs.free_rbgs & counts->usable_rbgs & adjacent;
        if (spare == 0 || !band_take(&round->prbs, slice, spare & -spare, right)) {
            break;
        }
        pick->rbgs |= spare & -spare;
        pick->slices |= 1U << slice;
        bits -= pick->plan.outlook.bits_per_re *
                (float)re_in_rbg(counts, (uint32_t)__builtin_ctz(spare));
    }
    return pick->rbgs != before;
}

/* A block is divided between its slices by their PRBs. Until it is sized, `block_bits` is 0. */
static float bits_of_slice(const sched_round *round, const round_pick *pick,
                           const re_counts *counts, uint32_t slice, uint32_t block_bits)
{
    const band *prbs = &round->prbs;
    const uint32_t own_rbgs = pick->rbgs & prbs->held_rbgs[slice];
    if (block_bits == 0) {
        return pick->plan.outlook.bits_per_re * (float)re_in_rbgs(counts, own_rbgs);
    }
    const uint32_t bytes = block_bits / 8 * rbg_mask_prbs(prbs->cell_prbs, own_rbgs) /
                           rbg_mask_prbs(prbs->cell_prbs, pick->rbgs);
    return 8 * (float)bytes;
}

/* For a UE with bearers in several slices: each of `slices` adds free RBGs for its own data, within
 * its budget. Returns whether any did. */
static bool top_up_slices(sched_round *round, round_pick *pick, const re_counts *counts,
                          uint32_t slices, uint32_t block_bits)
{
    const flow_table *flows = &round->sched->flows;
    bool added = false;
    FOR_EACH_FLOW (id, flows, pick->carrier->ue->slot) {
        const sched_flow *flow = &flows->flows[id];
        const float held = bits_of_slice(round, pick, counts, flow->slice, block_bits);
        const float wanted = min_f(8 * (float)round_sendable_bytes(round, pick, flow->bearers),
                                   (float)carrier_bits_left(pick->carrier, round->tti));
        added |= slices >> flow->slice & 1 &&
                 top_up(round, pick, counts, flow->slice, wanted - held, WITHIN_BUDGET);
        if (added && block_bits != 0) {
            break; /* the block has to be sized anew */
        }
    }
    return added;
}

/* On many PRBs even MCS 0 may be more than the UE's category takes. Gives back the last RBGs until
 * it is not, and returns whether there were any. */
static bool trim(sched_round *round, round_pick *pick, const re_counts *counts, uint32_t max_bits)
{
    const uint32_t before = pick->rbgs;
    while (pick->paired_rnti == 0 && !pick->small && count_bits(pick->rbgs) > 1 &&
           tbs_one_layer[0][round_room(round, counts, pick).tbs_prbs - 1] > max_bits) {
        pick->rbgs &= ~(1U << (31 - __builtin_clz(pick->rbgs)));
    }
    band_release(&round->prbs, before & ~pick->rbgs);
    round->unsettled |= pick->rbgs != before;
    return pick->rbgs != before;
}

/* A message that cannot be segmented has outgrown its run of RBGs. Moves it to the start of a
 * longer one, and returns whether there was any. */
static bool move_to_longer_run(sched_round *round, round_pick *pick, const re_counts *counts)
{
    uint32_t starts = round->prbs.free_rbgs & counts->usable_rbgs;
    const uint32_t length = count_bits(pick->rbgs) + 1;
    for (uint32_t more = 1; more < length; more++) {
        starts &= starts >> 1;
    }
    if (starts == 0 || pick->paired_rnti != 0 || pick->reason != PICK_FOR_SIGNALLING) {
        return false;
    }
    band_release(&round->prbs, pick->rbgs);
    pick->rbgs = ((1U << length) - 1) << __builtin_ctz(starts);
    return band_take(&round->prbs, pick->slice, pick->rbgs, BEYOND_BUDGET);
}

/* The CFI has ended higher than a small pick was sized for. */
static bool stretch(round_pick *pick, link_room *room, link_demand demand, uint32_t held,
                    ltecsi_block blocks[LTECSI_MAX_CODEWORDS])
{
    if (pick->plan.n_codewords != 1 || (float)demand.bits > MOST_STRETCH * (float)held) {
        return held != 0;
    }
    demand.whole_bits = demand.bits;
    demand.may_risk = true;
    const ltecsi_block larger = sizing_block(&pick->plan, room, 0, &demand);
    blocks[0] = larger.tbs_bits != 0 && larger.mcs <= pick->plan.settings->options.max_mcs
                    ? larger
                    : blocks[0];
    return true;
}

/* Signalling heeds no budget, but the data that follows it does. Each `earlier` top-up that has
 * fallen short doubles the next, as where max_mcs holds the UE far below its channel. */
static bool top_up_after_sizing(sched_round *round, round_pick *pick, const re_counts *counts,
                                uint32_t held, uint32_t wanted, uint32_t earlier)
{
    const uint32_t signalling =
        8 * min_u32(round_sendable_bytes(round, pick, SIGNALLING_BEARERS), wanted / 8);
    const bool for_signalling = pick->reason == PICK_FOR_SIGNALLING && held < signalling &&
                                band_budget(&round->prbs, pick->slice) < round->prbs.cell_prbs;
    if (for_signalling) {
        return top_up(round, pick, counts, pick->slice, (float)(signalling - held), BEYOND_BUDGET);
    }
    if (pick->slices != 1U << pick->slice) {
        return top_up_slices(round, pick, counts, pick->slices, max_u32(held, 1));
    }
    return top_up(round, pick, counts, pick->slice, (float)(wanted - held) * (float)(1U << earlier),
                  WITHIN_BUDGET);
}

static bool grow_small(sched_round *round, round_pick *pick, const re_counts *counts, uint32_t held)
{
    const bool for_signalling = pick->reason == PICK_FOR_SIGNALLING &&
                                held / 8 < round_sendable_bytes(round, pick, SIGNALLING_BEARERS);
    return round->prbs.free_rbgs != 0 &&
           packing_add_prb(round, pick, counts, for_signalling ? BEYOND_BUDGET : WITHIN_BUDGET);
}

static bool size_new(sched_round *round, round_pick *pick, const re_counts *counts,
                     const link_demand *demand, link_room *room,
                     ltecsi_block blocks[LTECSI_MAX_CODEWORDS])
{
    const link_plan wide = pick->plan;
    const uint32_t limit = min_u32(demand->max_bits, wide.carrier->block_bits * wide.n_codewords);
    const uint32_t wanted = min_u32(demand->bits, limit);
    for (uint32_t top_ups = 0;; top_ups++) {
        *room = round_room(round, counts, pick);
        const bool sized = sizing_blocks(&pick->plan, room, demand, true, blocks);
        const uint32_t held = sized ? sizing_bits_held(demand, blocks) : 0;
        if (held >= wanted) {
            return sized;
        }
        if (pick->small) {
            if (!grow_small(round, pick, counts, held)) {
                return stretch(pick, room, *demand, held, blocks);
            }
            pick->plan = wide;
            continue;
        }
        if (!sized && trim(round, pick, counts, limit)) {
            pick->plan = wide;
            *room = round_room(round, counts, pick);
            return sizing_blocks(&pick->plan, room, demand, true, blocks);
        }
        if (round->prbs.free_rbgs == 0 ||
            !(top_up_after_sizing(round, pick, counts, held, wanted, top_ups) ||
              (!sized && move_to_longer_run(round, pick, counts)))) {
            return sized;
        }
        pick->plan = wide;
    }
}

/* With new data in the other block, if the plan has one to spare. */
static bool size_resent(round_pick *pick, link_demand *demand, link_room *room,
                        ltecsi_block blocks[LTECSI_MAX_CODEWORDS])
{
    const harq_process *process = &pick->carrier->harq.processes[pick->process];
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
    const serving_profile *serving = carrier->link->serving;
    const harq_process *process = &carrier->harq.processes[pick->process];
    const bool own_harq = !round->sched->options.host_harq;
    ltecsi_dci *dci = &grant->dci;
    dci->format = pick->plan.format;
    for (uint32_t index = 0; index < LTECSI_MAX_CODEWORDS; index++) {
        const ltecsi_block *block = &grant->transmission.blocks[index];
        const harq_block *state = &process->states[index];
        const uint8_t rv = redundancy_versions[state->nacks % COUNT_OF(redundancy_versions)];
        if (block->tbs_bits != 0) {
            /* MCS 0 with RV 1 would disable the block. */
            dci->blocks[index] = (ltecsi_dci_block){
                .enabled = true,
                .mcs = block->mcs,
                .rv = block->mcs == 0 && rv == 1 ? 0 : rv,
                .ndi = own_harq && state->ndi,
            };
        }
    }
    dci->carrier = serving->dci.carrier_indicator ? serving->serv_cell_index : 0;
    dci->common_search_space = pick->common;
    dci->tpc = (uint8_t)(pick->indicator >= 0 ? pick->indicator : TPC_KEEP_POWER);
    if (own_harq && carrier->harq.timing.has_dai) {
        dci->dai = indicators_dai(round->sched, carrier, round->tti);
    }
    dci->harq_process = own_harq ? pick->process : 0;
    /* A UE sees the power of its DM-RS, so only TM5 announces that it is shared. */
    ltecsi_mimo announced = pick->plan.mimo;
    announced.half_power &= announced.scheme == LTECSI_SCHEME_MULTI_USER;
    return ltecsi_dci_set_mimo(&serving->dci, &announced, dci) == LTECSI_OK &&
           (!own_harq ||
            ltecsi_dci_pack(&serving->dci, dci, grant->dci_bytes, &grant->dci_bits) == LTECSI_OK);
}

/* Now that every candidate has had its turn, the RBGs that are still free cost nothing. */
static void use_spare_rbgs(sched_round *round, round_pick *pick, const re_counts *counts)
{
    if (pick->small) {
        packing_widen(round, pick, counts);
    }
    if (!pick->small && round->sched->flows.flows[pick->carrier->ue->slot].next != NO_FLOW) {
        top_up_slices(round, pick, counts, UINT32_MAX, 0);
    }
}

bool grant_size(sched_round *round, round_pick *pick, ltecsi_grant *grant)
{
    const re_counts counts = round_count_res(round, pick);
    if (pick->resent == 0 && round->prbs.free_rbgs != 0) {
        use_spare_rbgs(round, pick, &counts);
    }
    link_demand demand = round_demand(round, pick);
    if (pick->small) {
        demand.bits =
            max_u32(demand.bits,
                    pick->resent == 0 ? 8 * round_sendable_bytes(round, pick, ALL_BEARERS) : 0);
    }
    ltecsi_block blocks[LTECSI_MAX_CODEWORDS];
    link_room room;
    if (pick->resent != 0) {
        room = round_room(round, &counts, pick);
    }
    if (!(pick->resent != 0 ? size_resent(pick, &demand, &room, blocks)
                            : size_new(round, pick, &counts, &demand, &room, blocks))) {
        return false;
    }
    *grant = (ltecsi_grant){
        .first_symbol = counts.first_symbol,
        .paired_rnti = pick->paired_rnti,
        .feedback_tti = round->tti + harq_delay(&pick->carrier->harq, round->tti),
    };
    packing_name_prbs(round, pick, &counts, &room, &grant->dci);
    grant->rbgs = pick->rbgs;
    plan_describe(&pick->plan, &grant->transmission);
    sizing_describe(&room, &demand, blocks, &grant->transmission);
    return true;
}

bool grant_enlarge(sched_round *round, round_pick *pick, ltecsi_grant *grant)
{
    const ltecsi_block *blocks = grant->transmission.blocks;
    if (pick->resent != 0 || grant->dci.allocation >= LTECSI_ALLOCATION_DISTRIBUTED ||
        grant->transmission.half_power || round->prbs.free_rbgs == 0 ||
        blocks[0].tbs_bits + blocks[1].tbs_bits >=
            8 * (uint64_t)round_sendable_bytes(round, pick, ALL_BEARERS)) {
        return true;
    }
    plan_make(&pick->plan, pick->carrier->link, round->sched->link, round->tti,
              pick->plan.format == LTECSI_DCI_1A);
    return grant_size(round, pick, grant);
}

bool grant_enter(sched_round *round, round_pick *pick, ltecsi_grant *grant)
{
    accounting_enter(round, pick, grant);
    if (!fill_dci(round, pick, grant)) {
        accounting_refuse(round->sched, pick->carrier);
        return false;
    }
    return true;
}
