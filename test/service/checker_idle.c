/*
 * The rule that no RBG stays idle while a UE could use it. What some RBGs would carry for a UE is
 * asked of ltecsi_link_choose(), which knows MBSFN subframes, the DwPTS and the UE's DCI format.
 */
#include "service/checker_state.h"
#include "sim/checker/frame.h"

enum {
    WORTHWHILE_BYTES = 8,        /* a smaller block is all headers */
    LARGEST_WHOLE_MESSAGE = 200, /* on bearer 0, which is not segmented */
    /* Near the category's limit, more RBGs change a block's size only by the steps of the table. */
    NEARLY_FULL_PERCENT = 85
};

#define STRICTEST_BLER 0.001F

static uint32_t idle_rbgs(const service_run *run)
{
    const ltecsi_cell_config *cell = &run->cell->config;
    const ltecsi_subframe *subframe = run->subframe;
    uint32_t idle = ((1U << checker_rbg_count(cell)) - 1) & ~subframe->reserved_rbgs;
    for (uint32_t prb = 0; prb < cell->n_prbs; prb++) {
        if (subframe->reserved_prbs[prb / 64] >> prb % 64 & 1) {
            idle &= ~(1U << prb / checker_rbg_size(cell));
        }
    }
    for (uint32_t i = 0; i < run->cell->n_grants; i++) {
        idle &= run->cell->grants[i].refused ? ~0U : ~run->cell->grants[i].rbgs;
    }
    return idle;
}

/* False if these RBGs can carry no PDSCH for the UE. */
static bool choose(const service_run *run, const service_ue *ue, uint32_t rbgs, float target_bler,
                   ltecsi_transmission *choice)
{
    const ltecsi_link_request request = {.rnti = ue->rnti,
                                         .cell = run->subframe->cell,
                                         .tti = run->subframe->tti,
                                         .cfi = run->schedule->cfi,
                                         .rbgs = rbgs,
                                         .fallback = ue->fallback,
                                         .target_bler = target_bler};
    return ltecsi_link_choose(run->check->enb, &request, choice) == LTECSI_OK;
}

static uint32_t bits_of(const ltecsi_transmission *transmission)
{
    return transmission->blocks[0].tbs_bits + transmission->blocks[1].tbs_bits;
}

static uint32_t load_of(const service_run *run, const service_ue *ue)
{
    return ue->load_tti == run->subframe->tti ? ue->load_bits : 0;
}

static uint64_t bytes_on(const service_ue *ue, uint32_t bearers)
{
    uint64_t bytes = 0;
    for (; bearers; bearers &= bearers - 1) {
        bytes += ue->bearers[__builtin_ctz(bearers)].bytes;
    }
    return bytes;
}

static uint32_t whole_bytes(const service_ue *ue)
{
    return ue->bearers[0].bytes <= LARGEST_WHOLE_MESSAGE ? ue->bearers[0].bytes : 0;
}

/* A run of the idle RBGs, which any DCI format can name, that holds a first block of at least
 * `bytes` within the UE's category; 0 if there is none. */
static uint32_t find_room(const service_run *run, const service_ue *ue, uint32_t idle,
                          uint32_t bytes)
{
    uint32_t rbgs = 0;
    for (uint32_t rbg = 0; idle >> rbg; rbg++) {
        ltecsi_transmission choice;
        rbgs |= 1U << rbg;
        if (!(idle >> rbg & 1) || !choose(run, ue, rbgs, STRICTEST_BLER, &choice)) {
            rbgs = 0;
        } else if (choice.blocks[0].tbs_bits >= 8 * bytes &&
                   load_of(run, ue) + bits_of(&choice) <= ue->profile->limits.tti_bits) {
            return rbgs;
        }
    }
    return 0;
}

static bool watch_new_data(const service_run *run, const service_ue *ue,
                           const service_carrier *carrier, uint32_t idle)
{
    const uint32_t owed = service_bearers_in_range(run, ue, service_owed_bearers(run, ue));
    if (owed == 0 || !service_has_free_process(run, ue, carrier) ||
        !service_dci_fits(run, ue, carrier)) {
        return false;
    }
    const uint32_t least = whole_bytes(ue) > WORTHWHILE_BYTES ? whole_bytes(ue) : WORTHWHILE_BYTES;
    const uint32_t room = find_room(run, ue, idle, least);
    if (room != 0) {
        service_report(run, SERVICE_PASSED_OVER,
                       "RNTI %u has %llu bytes on bearers %#x, and could use RBGs %#x of the idle "
                       "%#x, beside %u grants at CFI %u",
                       ue->rnti, (unsigned long long)bytes_on(ue, owed), owed, room, idle,
                       run->schedule->n_grants, run->schedule->cfi);
    }
    return room != 0;
}

/* Whether the block could be sent as it was before, on a run of at least as many PRBs and REs. */
static bool could_resend(const service_run *run, const service_ue *ue,
                         const service_process *process, uint32_t idle)
{
    uint32_t rbgs = 0;
    for (uint32_t rbg = 0; idle >> rbg; rbg++) {
        ltecsi_transmission choice;
        rbgs |= 1U << rbg;
        if (!(idle >> rbg & 1) || !choose(run, ue, rbgs, 0, &choice)) {
            rbgs = 0;
        } else if (choice.n_prbs >= process->n_prbs && choice.n_res >= process->n_res) {
            return choice.format == process->format && choice.layers == process->layers;
        }
    }
    return false;
}

/* In an MBSFN subframe of an RE-mapping set, format 2D starts by symbol 2 (TS 36.213 7.1.9). Behind
 * a longer control region, new data can go in format 1A, but not every failed block can. */
static bool is_confined_to_format_1a(const service_run *run, const service_carrier *carrier)
{
    const ltecsi_cell_config *cell = &run->cell->config;
    bool mbsfn = false;
    for (uint32_t set = 0; set < LTECSI_MAX_RE_MAPPING_SETS; set++) {
        mbsfn |= checker_is_mbsfn(cell, carrier->mbsfn[set], run->subframe->tti);
    }
    return mbsfn && checker_control_symbols(cell, run->schedule->cfi) > 2;
}

/* Semi-open-loop transmission on one layer uses REs in pairs (TS 36.211 6.4), so a block that is
 * left alone of two has fewer than it had. */
static bool loses_res_alone(const service_carrier *carrier, const service_process *process)
{
    return carrier->semi_open_loop && process->layers == 2 && process->open != 3;
}

static bool watch_failed_blocks(const service_run *run, const service_ue *ue,
                                const service_carrier *carrier, uint32_t idle)
{
    for (uint32_t id = 0; id < SERVICE_PROCESSES && load_of(run, ue) == 0; id++) {
        const service_process *process = &carrier->processes[id];
        if (process->open && service_awaits_retransmission(run, ue, process) &&
            service_withheld_bearers(run, ue) != SERVICE_ALL_BEARERS &&
            could_resend(run, ue, process, idle) && !is_confined_to_format_1a(run, carrier) &&
            !loses_res_alone(carrier, process) && service_dci_fits(run, ue, carrier)) {
            service_report(run, SERVICE_NOT_RESENT,
                           "process %u of RNTI %u failed in TTI %lld on %u PRBs, and RBGs %#x "
                           "are idle",
                           id, ue->rnti, (long long)process->sent, process->n_prbs, idle);
            return true;
        }
    }
    return false;
}

/* In TM10, an RE-mapping set may start the PDSCH within this control region. */
static bool clears_control(const service_run *run, const service_carrier *carrier)
{
    return carrier->earliest_symbol == 0 ||
           carrier->earliest_symbol >=
               checker_control_symbols(&run->cell->config, run->schedule->cfi);
}

static bool watch_ue(const service_run *run, const service_ue *ue, uint32_t idle)
{
    const service_carrier *carrier = service_carrier_on(ue, run->subframe->cell);
    if (!carrier || carrier->offered == run->subframe->tti || !(idle & ~carrier->barred_rbgs) ||
        !service_listens(run, ue, carrier) || !clears_control(run, carrier)) {
        return false;
    }
    return watch_new_data(run, ue, carrier, idle & ~carrier->barred_rbgs) ||
           watch_failed_blocks(run, ue, carrier, idle & ~carrier->barred_rbgs);
}

/* Whether one more RBG would add what is left, or half of what the grant's own RBGs each hold. */
static bool would_carry_more(const service_run *run, const service_ue *ue,
                             const ltecsi_grant *grant, uint32_t rbg, uint64_t left_bits)
{
    const ltecsi_transmission *sent = &grant->transmission;
    const ltecsi_category_limits *limits = &ue->profile->limits;
    ltecsi_transmission wider;
    if (!choose(run, ue, grant->rbgs | 1U << rbg, sent->target_bler, &wider) ||
        wider.format != sent->format || bits_of(&wider) <= bits_of(sent)) {
        return false;
    }
    const uint32_t gain = bits_of(&wider) - bits_of(sent);
    return (gain >= left_bits || 2 * gain * __builtin_popcount(grant->rbgs) >= bits_of(sent)) &&
           load_of(run, ue) + gain <= limits->tti_bits / 100 * NEARLY_FULL_PERCENT &&
           wider.blocks[0].tbs_bits <= limits->block_bits / 100 * NEARLY_FULL_PERCENT;
}

static bool names_a_run(ltecsi_dci_format format)
{
    return format == LTECSI_DCI_1A || format == LTECSI_DCI_1B || format == LTECSI_DCI_1D;
}

/* A run of PRBs cannot grow through an RBG that it shares with another small grant. */
static uint32_t rbgs_of_others(const service_run *run, const ltecsi_grant *grant)
{
    uint32_t rbgs = 0;
    for (uint32_t i = 0; i < run->schedule->n_grants; i++) {
        rbgs |= &run->schedule->grants[i] != grant ? run->schedule->grants[i].rbgs : 0;
    }
    return rbgs;
}

/* A retransmitted block has a fixed size, and the UEs of a pair must have the same RBGs. */
static bool watch_grant(const service_run *run, const ltecsi_grant *grant, uint32_t idle)
{
    const service_ue *ue = run->check->by_rnti[grant->transmission.rnti];
    const service_carrier *carrier = service_carrier_on(ue, run->subframe->cell);
    if (!carrier || grant->contents[0].attempt > 1 || grant->contents[1].attempt > 1 ||
        grant->transmission.half_power || whole_bytes(ue) != 0) {
        return false;
    }
    const uint64_t left =
        bytes_on(ue, service_bearers_in_range(run, ue, service_owed_bearers(run, ue)));
    uint32_t usable = left != 0 ? idle & ~carrier->barred_rbgs : 0;
    if (names_a_run(grant->transmission.format)) {
        const uint32_t own = grant->rbgs & ~rbgs_of_others(run, grant);
        usable &= own << 1 | own >> 1;
    }
    for (; usable; usable &= usable - 1) {
        if (would_carry_more(run, ue, grant, __builtin_ctz(usable), 8 * left)) {
            service_report(run, SERVICE_CUT_SHORT,
                           "RNTI %u gets %u bits on RBGs %#x in format %s and keeps %llu bytes, "
                           "while RBG %d of the idle %#x would carry more",
                           ue->rnti, bits_of(&grant->transmission), grant->rbgs,
                           ltecsi_dci_format_name(grant->transmission.format),
                           (unsigned long long)left, __builtin_ctz(usable), idle);
            return true;
        }
    }
    return false;
}

void service_watch_idle_rbgs(const service_run *run, bool may_grant_more)
{
    const service_checker *check = run->check;
    const service_exemptions *exemptions = &check->exemptions;
    const uint32_t idle = idle_rbgs(run);
    const uint32_t kept =
        exemptions->kept_rbgs ? exemptions->kept_rbgs(exemptions->context, run->subframe) : 0;
    if ((uint32_t)__builtin_popcount(idle) <= kept) {
        return;
    }
    for (uint32_t i = 0; may_grant_more && i < check->n_ues; i++) {
        if (watch_ue(run, check->list[i], idle)) {
            return;
        }
    }
    for (uint32_t i = 0; i < run->schedule->n_grants; i++) {
        if (watch_grant(run, &run->schedule->grants[i], idle)) {
            return;
        }
    }
}
