/* One episode: set up, run with mishaps, drain every buffer, and take the UEs down. */
#include "soak/soak.h"
#include "support/ledger.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    EPISODE_TTIS = 2500,
    CROWD_UE_TTIS = 1000000, /* a crowd's episode lasts this, over its UEs */
    LONGEST_DRAIN = 3000,
    LONGEST_DRAIN_PER_UE = 400,
    LATEST_RUN = 8,
    AUDIT_PERIOD = 16,
    LONG_LIFE_MISHAP = 3,
    LONG_LIFE_UES = 8
};

static void note(soak_finding *finding, uint64_t seed, const char *text)
{
    if (finding->episodes++ == 0) {
        finding->seed = seed;
        (void)snprintf(finding->text, sizeof finding->text, "%s", text);
    }
}

void soak_report(soak_world *world, soak_fault fault, const char *format, ...)
{
    if (world->faults >> fault & 1) {
        return;
    }
    world->faults |= 1U << fault;
    char text[CHECKER_TEXT];
    const int length = snprintf(text, sizeof text, "at %lld: ", (long long)world->tti);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text + length, sizeof text - length, format, arguments);
    va_end(arguments);
    note(&world->result->faults[fault], world->seed, text);
}

bool soak_succeeded(soak_world *world, ltecsi_status status, const char *call)
{
    if (status != LTECSI_OK) {
        soak_report(world, SOAK_CALL_REFUSED, "%s: %s", call, ltecsi_status_name(status));
    }
    return status == LTECSI_OK;
}

soak_ue *soak_find_ue(soak_world *world, uint16_t rnti)
{
    return world->by_rnti[rnti];
}

static void populate(soak_world *world)
{
    static const uint32_t crowds[] = {SOAK_MAX_UES, 200, 1000};
    world->n_places = SOAK_PICK(world, 1, 2, 3, 5, 8, 8, 12, 20, 40, SOAK_USUAL_UES);
    world->awake_odds = 1;
    if (world->long_life) {
        world->mishap = LONG_LIFE_MISHAP;
        world->n_places = LONG_LIFE_UES;
    } else if (world->seed % SOAK_SEEDS_PER_CROWD == 0) {
        world->n_places = crowds[world->seed / SOAK_SEEDS_PER_CROWD % COUNT_OF(crowds)];
        world->awake_odds = SOAK_PICK(world, 1, 10, 100);
        world->result->seen[SEEN_CROWD]++;
    }
    world->ues = calloc(world->n_places, sizeof *world->ues);
    ck_assert_ptr_nonnull(world->ues);
    for (uint32_t i = 0; i < world->n_places; i++) {
        soak_add_ue(world, &world->ues[i]);
    }
}

static bool set_up(soak_world *world)
{
    soak_draw_cells(world);
    const ltecsi_enb_config config = soak_enb_config(world);
    ltecsi_enb_config counted = config;
    counted.allocator = ledger_allocator(world->books);
    world->check = checker_create(world->cells, world->n_cells);
    if (!SOAK_CALL(world, world->check ? LTECSI_OK : LTECSI_ERR_NO_MEMORY) ||
        !SOAK_CALL(world, ltecsi_enb_create(&counted, &world->enb, NULL)) ||
        !SOAK_CALL(world, ltecsi_enb_create(&config, &world->ue_memory, NULL))) {
        return false;
    }
    soak_start_service_checker(world);
    /* Some cross the SFN wrap, and some start where 32 bits no longer hold the time. */
    world->tti = 4 + soak_below(world, LTECSI_SUBFRAMES_PER_CYCLE);
    world->tti += soak_one_in(world, 8) ? (INT64_C(1) << 32) - LTECSI_SUBFRAMES_PER_CYCLE / 2 : 0;
    world->delay = 1 + soak_below(world, 4);
    world->mishap = SOAK_PICK(world, 0, 1, 3, 3, 10, 25);
    world->options.host_harq = soak_one_in(world, 8);
    world->options.host_pdcch = soak_one_in(world, world->options.host_harq ? 2 : 10);
    world->with_slices = soak_one_in(world, 2) || world->long_life;
    world->with_rates = soak_one_in(world, 2) || world->long_life;
    world->with_drx = soak_one_in(world, 2) || world->long_life;
    world->with_row_checks = soak_one_in(world, 2);
    world->slices[0] = (soak_slice){.exists = true, .terms.max_percent = 100};
    soak_draw_options(world);
    if (world->with_slices) {
        soak_draw_slices(world);
    }
    populate(world);
    return true;
}

/* Only a host that runs HARQ and the PDCCH may make up for a subframe. */
static void run_or_skip(soak_world *world, uint32_t cell)
{
    struct soak_late *late = &world->late[cell];
    const bool may_be_late = world->options.host_harq && world->options.host_pdcch;
    if (!soak_mishap(world) || !soak_one_in(world, may_be_late ? 2 : 10)) {
        soak_run_cell(world, cell);
    } else if (may_be_late && late->run_in < world->tti) {
        *late = (struct soak_late){world->tti, world->tti + 1 + soak_below(world, LATEST_RUN)};
    } else {
        world->result->skipped++;
    }
    if (late->run_in == world->tti) {
        soak_run_late(world, cell, late->tti);
    }
}

static void run_tti(soak_world *world)
{
    soak_deliver_uplink(world, world->tti - world->delay);
    for (uint32_t i = 0; i < world->n_places; i++) {
        soak_ue *ue = &world->ues[i];
        if (!world->draining) {
            soak_live_one_tti(world, ue);
        }
        if (ue->rnti && (world->tti + i) % AUDIT_PERIOD == 0) {
            soak_audit(world, ue);
            soak_audit_policies(world, ue);
        }
    }
    const uint32_t first = soak_below(world, world->n_cells);
    for (uint32_t i = 0; i < world->n_cells; i++) {
        run_or_skip(world, (first + i) % world->n_cells);
    }
    world->tti++;
    world->result->ttis++;
}

/* A result that is due under the old timeout need not be under the new. */
void soak_change_options(soak_world *world)
{
    soak_draw_options(world);
    for (soak_ue *ue = world->ues; ue < world->ues + world->n_places; ue++) {
        ue->ledger.flushed = world->tti > ue->ledger.flushed ? world->tti : ue->ledger.flushed;
    }
}

static const soak_ue *first_undrained(const soak_world *world)
{
    for (const soak_ue *ue = world->ues; ue < world->ues + world->n_places; ue++) {
        if (ue->rnti && !soak_is_drained(world, ue)) {
            return ue;
        }
    }
    return NULL;
}

/* Draining a whole crowd through a narrow cell would take minutes. */
static void disperse_crowd(soak_world *world)
{
    for (; world->n_places > SOAK_USUAL_UES; world->n_places--) {
        if (world->ues[world->n_places - 1].rnti) {
            soak_remove_ue(world, &world->ues[world->n_places - 1]);
        }
    }
}

/* Under any policy, every byte must reach its end once the traffic and the mishaps stop. */
static void drain(soak_world *world)
{
    world->draining = true;
    world->options.serve_out_of_range = true;
    soak_configure(world);
    soak_lift_caps(world);
    for (soak_ue *ue = world->ues; ue < world->ues + world->n_places; ue++) {
        if (ue->rnti) {
            soak_start_draining(world, ue);
        }
    }
    const ltecsi_tti end = world->tti + LONGEST_DRAIN + LONGEST_DRAIN_PER_UE * world->n_places;
    while (first_undrained(world) && world->tti < end) {
        run_tti(world);
    }
    const soak_ue *ue = first_undrained(world);
    if (ue) {
        const ltecsi_serving_cell_config *pcell = &soak_config(ue)->pcell;
        soak_report(world, SOAK_NOT_DRAINED,
                    "RNTI %u, in TM%u on %u PRBs, still has %llu bytes, %u on the CCCH, or a block",
                    ue->rnti, pcell->transmission_mode, world->cells[pcell->cell].n_prbs,
                    (unsigned long long)soak_waiting_bytes(ue), ue->ledger.waiting[0]);
    }
}

static void take_down(soak_world *world)
{
    for (soak_ue *ue = world->ues; ue < world->ues + world->n_places; ue++) {
        if (ue->rnti) {
            soak_remove_ue(world, ue);
        }
    }
    ltecsi_sched_counters totals = {0};
    SOAK_CALL(world, ltecsi_sched_get_counters(world->enb, 0, &totals));
    if (totals.waiting_bytes > 0 ||
        (!world->options.host_harq &&
         totals.granted_bytes != totals.delivered_bytes + totals.dropped_bytes)) {
        soak_report(world, SOAK_BYTES_LOST, "with no UE left, the totals do not add up");
    }
    const checker_findings *findings = checker_get_findings(world->check);
    world->result->grants += findings->grants;
    for (uint32_t cause = 0; cause < CHECKER_CAUSES; cause++) {
        if (findings->by_cause[cause] > 0) {
            note(&world->result->illegal[cause], world->seed, findings->first_by_cause[cause]);
        }
    }
    const service_findings *service = service_get_findings(world->service);
    for (uint32_t fault = 0; fault < SERVICE_FAULTS; fault++) {
        if (service->by_fault[fault] > 0) {
            note(&world->result->poor_service[fault], world->seed, service->first_by_fault[fault]);
        }
    }
}

static soak_world *create_world(uint64_t seed, soak_result *result)
{
    soak_world *world = calloc(1, sizeof *world);
    ck_assert_ptr_nonnull(world);
    world->books = calloc(1, sizeof *world->books);
    ck_assert_ptr_nonnull(world->books);
    world->seed = seed;
    /* Neighbouring seeds would start the generator on nearly the same numbers. */
    world->random = (seed * 0x9e3779b97f4a7c15U ^ seed >> 3) * (2 * seed + 1);
    world->result = result;
    return world;
}

static void destroy_world(soak_world *world)
{
    world->result->episodes++;
    checker_destroy(world->check);
    service_destroy(world->service);
    ltecsi_enb_destroy(world->ue_memory);
    ltecsi_enb_destroy(world->enb);
    if (world->books->bytes != 0) {
        soak_report(world, SOAK_MEMORY, "%ld bytes outlive the eNB", world->books->bytes);
    }
    free(world->ues);
    free(world->books);
    free(world);
}

static void live(soak_world *world, uint64_t ttis)
{
    for (uint64_t i = 0; i < ttis; i++) {
        if (soak_one_in(world, 3 * EPISODE_TTIS)) {
            soak_change_options(world);
        }
        if (world->with_slices && soak_one_in(world, EPISODE_TTIS / 2)) {
            soak_draw_slices(world);
        }
        if (world->mishap > 0 && soak_one_in(world, EPISODE_TTIS / 4)) {
            world->options.small_grants = !world->options.small_grants;
            soak_configure(world);
        }
        run_tti(world);
    }
}

void soak_episode(uint64_t seed, soak_result *result)
{
    soak_world *world = create_world(seed, result);
    if (set_up(world)) {
        const uint32_t affordable = CROWD_UE_TTIS / world->n_places;
        live(world, affordable < EPISODE_TTIS ? affordable : EPISODE_TTIS);
        disperse_crowd(world);
        drain(world);
        take_down(world);
    }
    destroy_world(world);
}

void soak_long_life(uint64_t seed, uint64_t ttis, soak_result *result,
                    soak_sample samples[SOAK_SAMPLES])
{
    soak_world *world = create_world(seed, result);
    world->long_life = true;
    if (set_up(world)) {
        for (uint32_t i = 0; i < SOAK_SAMPLES; i++) {
            live(world, ttis / SOAK_SAMPLES);
            samples[i] = soak_sample_memory(world);
        }
        drain(world);
        take_down(world);
    }
    destroy_world(world);
}
