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
    DEFAULT_WINDOW_MS = 200,
    ROW_CHECK_ODDS = 16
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
    /* The service checker knows of no assignments, so it must hear that the UE is taken. */
    const soak_ue *ue = any_ue(world);
    if (asked->n_unavailable < MOST_UNAVAILABLE && soak_mishap(world) &&
        soak_assign(world, ue, asked->cell)) {
        host->unavailable[asked->n_unavailable++] = ue->rnti;
    }
}

soak_small_kind soak_kind_of(const soak_world *world, const ltecsi_grant *grant)
{
    if (grant->dci.allocation != LTECSI_ALLOCATION_PLAIN) {
        return grant->dci.allocation >= LTECSI_ALLOCATION_DISTRIBUTED ? SOAK_DISTRIBUTED
                                                                      : SOAK_TYPE_1;
    }
    const uint32_t touched = soak_prbs_in(&world->cells[grant->transmission.cell], grant->rbgs);
    return grant->transmission.n_prbs < touched ? SOAK_LOCALIZED : SOAK_WHOLE_RBGS;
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
    const bool resent = grant->contents[0].attempt > 1 || grant->contents[1].attempt > 1;
    const soak_small_kind kind = soak_kind_of(world, grant);
    if (kind != SOAK_WHOLE_RBGS) {
        seen[(resent ? SEEN_SMALL_RESENT : SEEN_SMALL) + kind]++;
    }
    seen[SEEN_RETRANSMISSION] += resent;
    seen[SEEN_DRX_GRANT] += soak_config(ue)->drx.long_cycle != 0;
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
static void amend(soak_world *world, soak_ue *ue, const ltecsi_grant *grant,
                  const soak_charge *charge)
{
    const ltecsi_transmission *sent = &grant->transmission;
    const ltecsi_amendment half = {
        .blocks = {{sent->blocks[0].tbs_bits / 16 * 8, sent->blocks[0].mcs / 2}}};
    SOAK_CALL(world, ltecsi_sched_amend(world->enb, ue->rnti, sent->cell, &half));
    checker_refuse(world->check, ue->rnti, sent->cell);
    const uint32_t bytes = soak_book_amendment(world, ue, half.blocks[0].tbs_bits);
    soak_refund_rates(world, ue, grant);
    soak_charge_any_rate(world, ue, bytes);
    soak_note_policies_of_grant(world, ue);
    soak_count_amendment(world, grant, charge, bytes);
    world->result->seen[SEEN_AMENDMENT]++;
    world->result->seen[SEEN_SMALL_AMENDED] += soak_kind_of(world, grant) != SOAK_WHOLE_RBGS;
}

static void refuse(soak_world *world, soak_ue *ue, const ltecsi_grant *grant,
                   const soak_charge *charge)
{
    const uint32_t cell = grant->transmission.cell;
    SOAK_CALL(world, ltecsi_sched_refuse(world->enb, ue->rnti, cell));
    checker_refuse(world->check, ue->rnti, cell);
    service_refuse(world->service, ue->rnti, cell);
    soak_refund_rates(world, ue, grant);
    soak_count_refusal(world, grant, charge);
    world->result->seen[SEEN_REFUSAL]++;
    world->result->seen[SEEN_SMALL_REFUSED] += soak_kind_of(world, grant) != SOAK_WHOLE_RBGS;
}

/* What a grant was charged to may change before the host takes the grant back. */
static void meddle(soak_world *world, soak_ue *ue)
{
    const uint32_t slices = soak_slices_of(ue);
    if (soak_one_in(world, 40)) {
        soak_draw_ue_qos(world, ue);
    }
    if (soak_one_in(world, 40)) {
        soak_draw_bearer_qos(world, ue);
    }
    if (world->with_slices && soak_one_in(world, 400)) {
        soak_draw_slices(world);
    }
    if (soak_one_in(world, 2000)) {
        soak_change_options(world);
    }
    world->result->seen[SEEN_MOVE_BEFORE_REFUSAL] += slices != soak_slices_of(ue);
}

/* Returns whether it refused the grant. */
static bool send_or_refuse(soak_world *world, const ltecsi_grant *grant, const soak_charge *charge)
{
    soak_ue *ue = soak_find_ue(world, grant->transmission.rnti);
    if (soak_mishap(world)) {
        meddle(world, ue);
        refuse(world, ue, grant, charge);
        return true;
    }
    ue->waited = 0;
    note_sights(world, ue, grant);
    if (world->options.host_harq && soak_mishap(world)) {
        meddle(world, ue);
        amend(world, ue, grant, charge);
    } else {
        soak_book_grant(world, ue, grant);
    }
    soak_drx_follow_grant(world, ue, grant);
    soak_answer(world, ue, grant);
    return false;
}

/* Returns whether it refused a grant. */
static bool run_once(soak_world *world, const ltecsi_subframe *asked)
{
    ltecsi_schedule schedule;
    const bool again = asked->tti == world->shares[asked->cell].last_run;
    world->runs++;
    world->running = asked->tti;
    world->newest = asked->tti > world->newest ? asked->tti : world->newest;
    if (!SOAK_CALL(world, ltecsi_sched_run(world->enb, asked, &schedule))) {
        return false;
    }
    if (checker_schedule(world->check, asked, &schedule) > 0) {
        soak_report(world, SOAK_ILLEGAL_GRANT, "%s", checker_get_findings(world->check)->first);
    }
    for (const ltecsi_grant *grant = schedule.grants; grant < schedule.grants + schedule.n_grants;
         grant++) {
        soak_ue *ue = soak_find_ue(world, grant->transmission.rnti);
        if (!ue) {
            return false; /* the grant checker has reported it */
        }
        soak_charge_rates(world, ue, grant);
        soak_note_policies_of_grant(world, ue);
        world->result->seen[SEEN_SMALL_IN_RERUN] +=
            again && soak_kind_of(world, grant) != SOAK_WHOLE_RBGS;
    }
    soak_charge charges[LTECSI_MAX_GRANTS];
    soak_count_run(world, asked, &schedule, charges);
    soak_check_service(world, asked, &schedule);
    bool refused = false;
    for (uint32_t i = 0; i < schedule.n_grants; i++) {
        refused |= send_or_refuse(world, &schedule.grants[i], &charges[i]);
    }
    return refused;
}

/* A UE that reports CQI 0 is left alone on purpose. */
static bool could_be_served(soak_world *world, const soak_ue *ue, uint32_t cell)
{
    ltecsi_link_state link;
    return ue->rnti && soak_config(ue)->pcell.cell == cell && soak_waiting_bytes(ue) > 0 &&
           (world->tti < ue->sleep_from || world->tti >= ue->sleep_until) &&
           soak_drx_state(world, ue, world->tti).active &&
           ltecsi_link_get_state(world->enb, ue->rnti, cell, world->tti, &link) == LTECSI_OK &&
           (!link.out_of_range || world->options.serve_out_of_range);
}

/* A high exponent, or others' QoS, rightly holds a UE back until its average has decayed. */
static uint32_t longest_fair_wait(const soak_world *world, const ltecsi_slice *slice)
{
    const ltecsi_sched_options *options = &world->options;
    const float fairness = slice->fairness != 0 ? slice->fairness : options->fairness;
    const bool outweighed = slice->policy == LTECSI_POLICY_QOS ||
                            (slice->policy == LTECSI_POLICY_PROPORTIONAL_FAIR && fairness > 1);
    const uint32_t window = options->window_ms ? options->window_ms : DEFAULT_WINDOW_MS;
    return STARVING_SUBFRAMES + STARVING_SUBFRAMES_PER_UE * world->n_places +
           (outweighed ? 3 * window : 0);
}

/* Of the slices that owe the UE service under a fair policy, the one with the largest assured part
 * of the cell; or NULL. */
static const soak_slice *best_debtor(const soak_world *world, const soak_ue *ue, float *part)
{
    const uint32_t at_rate = world->with_rates ? soak_bearers_at_rate(world, ue) : 0;
    const soak_slice *best = NULL;
    *part = 0;
    for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
        const uint32_t id = soak_slice_of(ue, bearer);
        if (ue->ledger.waiting[bearer] != 0 && !(at_rate >> bearer & 1) &&
            world->slices[id].terms.policy != LTECSI_POLICY_MAX_THROUGHPUT &&
            soak_assured_part(world, id) > *part) {
            best = &world->slices[id];
            *part = soak_assured_part(world, id);
        }
    }
    return best;
}

static void watch_for_starving(soak_world *world, uint32_t cell)
{
    /* It looks at every seventh TTI, which meets each subframe of a frame in turn. */
    enum {
        STRIDE = 7
    };
    if (world->tti % STRIDE != 0 || ltecsi_is_mbsfn(&world->cells[cell], world->tti)) {
        return;
    }
    for (soak_ue *ue = world->ues; ue < world->ues + world->n_places; ue++) {
        float part = 0;
        const soak_slice *slice =
            could_be_served(world, ue, cell) ? best_debtor(world, ue, &part) : NULL;
        if (!slice) {
            continue;
        }
        ue->waited += STRIDE * part;
        const uint32_t waited = (uint32_t)ue->waited;
        if (waited > world->result->longest_wait) {
            world->result->longest_wait = waited;
        }
        if (waited > longest_fair_wait(world, &slice->terms)) {
            soak_report(world, SOAK_STARVED,
                        "RNTI %u, one of %u, in TM%u on %u PRBs under %s, has waited %u subframes "
                        "with %llu bytes, %u on the CCCH",
                        ue->rnti, world->n_places, soak_config(ue)->pcell.transmission_mode,
                        world->cells[cell].n_prbs, ltecsi_policy_name(slice->terms.policy), waited,
                        (unsigned long long)soak_waiting_bytes(ue), ue->ledger.waiting[0]);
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
    if (world->with_row_checks && soak_one_in(world, ROW_CHECK_ODDS) &&
        ltecsi_has_downlink(&world->cells[cell], world->tti)) {
        soak_check_rows(world, cell);
    }
}

void soak_run_late(soak_world *world, uint32_t cell, ltecsi_tti tti)
{
    run_once(world, &(ltecsi_subframe){.cell = cell, .tti = tti});
}
