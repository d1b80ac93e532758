/* One subframe of one cell, with all that a host may keep for itself or refuse. */
#include "ltecsi/tables.h"
#include "soak/soak.h"

enum {
    SI_RNTI = 0xffff,
    MOST_REQUESTS = 3,
    MOST_UNAVAILABLE = 4,
    /* A UE starves if, with data, it is passed over in this many subframes that could serve it,
     * and in as many more for each UE of the episode. */
    STARVING_SUBFRAMES = 600,
    STARVING_SUBFRAMES_PER_UE = 10,
    DEFAULT_WINDOW_MS = 200
};

typedef struct host_subframe {
    ltecsi_subframe asked;
    ltecsi_host_dci dcis[LTECSI_MAX_HOST_DCIS];
    uint16_t unavailable[MOST_UNAVAILABLE];
} host_subframe;

static soak_ue *any_ue(soak_world *world)
{
    return &world->ues[soak_below(world, world->n_places)];
}

static void request_reports(soak_world *world, host_subframe *host)
{
    const uint32_t cell = host->asked.cell;
    ltecsi_csi_wish wishes[MOST_REQUESTS];
    const size_t count = ltecsi_sched_csi_wanted(world->enb, cell, world->tti, wishes,
                                                 soak_below(world, MOST_REQUESTS + 1) / 2 * 2);
    for (size_t i = 0; i < count; i++) {
        soak_request_report(world, soak_find_ue(world, wishes[i].rnti), cell, wishes[i]);
        host->dcis[host->asked.n_dcis++] = (ltecsi_host_dci){.rnti = wishes[i].rnti};
    }
    /* A host also has reasons of its own to ask. */
    soak_ue *ue = any_ue(world);
    if (soak_mishap(world) && ue->rnti && soak_config(ue)->pcell.cell == cell) {
        soak_request_report(world, ue, cell, (ltecsi_csi_wish){.csi_request = 1});
    }
}

static void reserve_control(soak_world *world, host_subframe *host)
{
    ltecsi_subframe *asked = &host->asked;
    const ltecsi_cell_config *cell = &world->cells[asked->cell];
    const uint32_t cfi = 1 + soak_below(world, 3);
    const uint32_t n_cces = ltecsi_cce_count(cell, world->tti, cfi);
    if (n_cces > 0 && (world->options.host_pdcch ? !soak_one_in(world, 4) : soak_mishap(world))) {
        *(world->options.host_pdcch || soak_one_in(world, 2) ? &asked->cfi : &asked->min_cfi) = cfi;
    }
    if (world->options.host_pdcch) {
        asked->n_dcis = 0;
        return;
    }
    for (uint32_t i = n_cces > 0 && soak_mishap(world) ? 1 + soak_below(world, 8) : 0; i > 0; i--) {
        const uint32_t cce = soak_below(world, n_cces);
        asked->reserved_cces[cce / 64] |= UINT64_C(1) << cce % 64;
    }
    for (uint32_t i = soak_mishap(world) ? 1 + soak_below(world, 6) : 0; i > 0; i--) {
        const uint16_t rnti = any_ue(world)->rnti;
        const bool common = rnti == 0 || soak_one_in(world, 3);
        const uint32_t level = common ? SOAK_PICK(world, 0, 4, 8) : SOAK_PICK(world, 0, 1, 2, 4, 8);
        host->dcis[asked->n_dcis++] = (ltecsi_host_dci){common ? SI_RNTI : rnti, common, level};
    }
}

static void reserve_data(soak_world *world, host_subframe *host)
{
    ltecsi_subframe *asked = &host->asked;
    const uint32_t n_prbs = world->cells[asked->cell].n_prbs;
    const uint32_t masks = 1U << ltecsi_rbg_count(n_prbs);
    asked->blank = soak_mishap(world) && soak_one_in(world, 3);
    asked->max_grants = soak_mishap(world) ? 1 + soak_below(world, 3) : 0;
    asked->reserved_rbgs = soak_mishap(world) ? soak_below(world, masks) : 0;
    for (uint32_t i = soak_mishap(world) ? 1 + soak_below(world, 6) : 0; i > 0; i--) {
        const uint32_t prb = soak_below(world, n_prbs);
        asked->reserved_prbs[prb / 64] |= UINT64_C(1) << prb % 64;
    }
    asked->n_unavailable = soak_mishap(world) ? 1 + soak_below(world, MOST_UNAVAILABLE) : 0;
    for (uint32_t i = 0; i < asked->n_unavailable; i++) {
        host->unavailable[i] = any_ue(world)->rnti;
    }
}

static void note_sights(soak_world *world, const soak_ue *ue, const ltecsi_grant *grant)
{
    const ltecsi_transmission *sent = &grant->transmission;
    const ltecsi_cell_config *cell = &world->cells[sent->cell];
    uint64_t *seen = world->result->seen;
    seen[SEEN_FORMAT + sent->format]++;
    seen[SEEN_SCHEME + sent->scheme]++;
    seen[SEEN_LAYERS + (sent->layers - 1U) % LTECSI_MAX_RANK]++;
    seen[SEEN_TDD + cell->subframe_assignment] += cell->duplex == LTECSI_TDD;
    seen[SEEN_RETRANSMISSION] += grant->contents[0].attempt > 1 || grant->contents[1].attempt > 1;
    seen[SEEN_256QAM] += sent->blocks[0].tbs_bits && sent->blocks[0].modulation_order == 8;
    seen[SEEN_PAIR] += grant->paired_rnti != 0;
    seen[SEEN_REPORTED_PMI] += sent->subband_pmi && sent->scheme == LTECSI_SCHEME_CLOSED_LOOP;
    seen[SEEN_SCELL] += sent->cell != soak_config(ue)->pcell.cell;
    seen[SEEN_MBSFN] += ltecsi_is_mbsfn(cell, sent->tti);
    seen[SEEN_RE_MAPPING_SET] += sent->re_mapping_set > 0;
    seen[SEEN_LATE] += sent->tti < world->tti;
    seen[SEEN_CATEGORY_DL] += soak_config(ue)->category_dl != 0;
}

/* Sends one block of half the size. The checker has passed the grant, and only forgets its bits. */
static void amend(soak_world *world, soak_ue *ue, const ltecsi_grant *grant)
{
    const ltecsi_transmission *sent = &grant->transmission;
    const ltecsi_amendment half = {
        .blocks = {{sent->blocks[0].tbs_bits / 16 * 8, sent->blocks[0].mcs / 2}}};
    SOAK_CALL(world, ltecsi_sched_amend(world->enb, ue->rnti, sent->cell, &half));
    checker_refuse(world->check, ue->rnti, sent->cell);
    soak_book_amendment(world, ue, half.blocks[0].tbs_bits);
    world->result->seen[SEEN_AMENDMENT]++;
}

/* Returns whether it refused a grant. */
static bool run_once(soak_world *world, const ltecsi_subframe *asked)
{
    ltecsi_schedule schedule;
    if (!SOAK_CALL(world, ltecsi_sched_run(world->enb, asked, &schedule))) {
        return false;
    }
    if (checker_schedule(world->check, asked, &schedule) > 0) {
        soak_report(world, SOAK_ILLEGAL_GRANT, "%s", checker_get_findings(world->check)->first);
    }
    soak_check_service(world, asked, &schedule);
    bool refused = false;
    for (uint32_t i = 0; i < schedule.n_grants; i++) {
        const ltecsi_grant *grant = &schedule.grants[i];
        soak_ue *ue = soak_find_ue(world, grant->transmission.rnti);
        if (!ue) {
            continue;
        }
        if (soak_mishap(world)) {
            SOAK_CALL(world, ltecsi_sched_refuse(world->enb, ue->rnti, asked->cell));
            checker_refuse(world->check, ue->rnti, asked->cell);
            service_refuse(world->service, ue->rnti, asked->cell);
            world->result->seen[SEEN_REFUSAL]++;
            refused = true;
            continue;
        }
        ue->waited = 0;
        note_sights(world, ue, grant);
        if (world->options.host_harq && soak_mishap(world)) {
            amend(world, ue, grant);
        } else {
            soak_book_grant(world, ue, grant);
        }
        soak_answer(world, ue, grant);
    }
    return refused;
}

/* A UE that reports CQI 0 is left alone on purpose. */
static bool could_be_served(const soak_world *world, const soak_ue *ue, uint32_t cell)
{
    ltecsi_link_state link;
    return ue->rnti && soak_config(ue)->pcell.cell == cell && soak_waiting_bytes(ue) > 0 &&
           (world->tti < ue->sleep_from || world->tti >= ue->sleep_until) &&
           ltecsi_link_get_state(world->enb, ue->rnti, cell, world->tti, &link) == LTECSI_OK &&
           (!link.out_of_range || world->options.serve_out_of_range);
}

/* A high exponent, or others' QoS, rightly holds a UE back until its average has decayed. */
static uint32_t longest_fair_wait(const soak_world *world)
{
    const ltecsi_sched_options *options = &world->options;
    const bool outweighed =
        options->policy == LTECSI_POLICY_QOS ||
        (options->policy == LTECSI_POLICY_PROPORTIONAL_FAIR && options->fairness > 1);
    const uint32_t window = options->window_ms ? options->window_ms : DEFAULT_WINDOW_MS;
    return STARVING_SUBFRAMES + STARVING_SUBFRAMES_PER_UE * world->n_places +
           (outweighed ? 3 * window : 0);
}

static void watch_for_starving(soak_world *world, uint32_t cell)
{
    /* It looks at every seventh TTI, which meets each subframe of a frame in turn. */
    enum {
        STRIDE = 7
    };
    if (world->tti % STRIDE != 0 || world->options.policy == LTECSI_POLICY_MAX_THROUGHPUT ||
        ltecsi_is_mbsfn(&world->cells[cell], world->tti)) {
        return;
    }
    for (soak_ue *ue = world->ues; ue < world->ues + world->n_places; ue++) {
        if (!could_be_served(world, ue, cell)) {
            continue;
        }
        ue->waited += STRIDE;
        if (ue->waited > world->result->longest_wait) {
            world->result->longest_wait = ue->waited;
        }
        if (ue->waited > longest_fair_wait(world)) {
            soak_report(world, SOAK_STARVED,
                        "RNTI %u, one of %u, in TM%u on %u PRBs under %s, has waited %u subframes "
                        "with %llu bytes, %u on the CCCH",
                        ue->rnti, world->n_places, soak_config(ue)->pcell.transmission_mode,
                        world->cells[cell].n_prbs, ltecsi_policy_name(world->options.policy),
                        ue->waited, (unsigned long long)soak_waiting_bytes(ue),
                        ue->ledger.waiting[0]);
        }
    }
}

void soak_run_cell(soak_world *world, uint32_t cell)
{
    host_subframe host = {.asked = {.cell = cell, .tti = world->tti}};
    host.asked.dcis = host.dcis;
    host.asked.unavailable = host.unavailable;
    if (ltecsi_has_downlink(&world->cells[cell], world->tti)) {
        watch_for_starving(world, cell);
        request_reports(world, &host);
        reserve_control(world, &host);
        reserve_data(world, &host);
    }
    while (run_once(world, &host.asked) && soak_one_in(world, 2)) {
        host.asked.n_dcis = 0;
    }
}

void soak_run_late(soak_world *world, uint32_t cell, ltecsi_tti tti)
{
    run_once(world, &(ltecsi_subframe){.cell = cell, .tti = tti});
}
