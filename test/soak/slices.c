/* Random slices, and the QoS that puts UEs and bearers in them and limits their rates. */
#include "soak/soak.h"

enum {
    BEARERS_WITH_PACKETS = 3
};

uint32_t soak_slices_of(const soak_ue *ue)
{
    uint32_t slices = 0;
    for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
        slices |= 1U << soak_slice_of(ue, bearer);
    }
    return slices;
}

/* One that exists, or 0. */
static uint32_t any_slice(soak_world *world)
{
    for (;;) {
        const uint32_t id = soak_below(world, SOAK_SLICE_IDS);
        if (world->slices[id].exists) {
            return id;
        }
    }
}

static uint32_t any_rate(soak_world *world)
{
    return world->with_rates ? SOAK_PICK(world, 0, 0, 0, 0, 16, 500, 2000, 30000) : 0;
}

static void set_bearer_qos(soak_world *world, soak_ue *ue, uint32_t bearer, ltecsi_bearer_qos qos)
{
    const uint32_t sliced =
        world->sliced_bearers + (qos.slice != 0) - (ue->bearers[bearer].slice != 0);
    const ltecsi_status status = ltecsi_sched_set_qos(world->enb, ue->rnti, bearer, &qos, NULL);
    if (sliced > SOAK_MAX_SLICED_BEARERS) {
        if (status != LTECSI_ERR_FULL) {
            soak_report(world, SOAK_CALL_REFUSED, "one sliced bearer too many: %s",
                        ltecsi_status_name(status));
        }
    } else if (soak_succeeded(world, status, "ltecsi_sched_set_qos()")) {
        world->sliced_bearers = sliced;
        ue->bearers[bearer] = qos;
        soak_set_rate(world, &ue->bearer_rates[bearer], qos.max_kbps);
        service_set_qos(world->service, ue->rnti, bearer, &qos);
    }
}

void soak_draw_bearer_qos(soak_world *world, soak_ue *ue)
{
    ltecsi_bearer_qos qos = {.priority = soak_one_in(world, 3) ? 0 : soak_below(world, 17)};
    qos.guaranteed_kbps = SOAK_PICK(world, 0, 0, 16, 500);
    qos.delay_budget_ms = SOAK_PICK(world, 0, 0, 20, 300);
    qos.target_bler = soak_one_in(world, 4) ? 0.01F : 0.0F;
    qos.max_kbps = any_rate(world);
    qos.max_kbps = qos.max_kbps < qos.guaranteed_kbps ? 0 : qos.max_kbps;
    qos.slice = soak_one_in(world, 2) ? any_slice(world) : 0;
    /* The last bearer is the one that may have a full buffer. */
    const uint32_t bearer =
        soak_one_in(world, 4) ? LTECSI_MAX_BEARERS - 1
                              : LTECSI_FIRST_DATA_BEARER + soak_below(world, BEARERS_WITH_PACKETS);
    set_bearer_qos(world, ue, bearer, qos);
}

static void set_ue_qos(soak_world *world, soak_ue *ue, ltecsi_ue_qos qos)
{
    if (SOAK_CALL(world, ltecsi_sched_set_ue_qos(world->enb, ue->rnti, &qos, NULL))) {
        ue->qos = qos;
        soak_set_rate(world, &ue->rate, qos.max_kbps);
        service_set_ue_qos(world->service, ue->rnti, &qos);
    }
}

void soak_draw_ue_qos(soak_world *world, soak_ue *ue)
{
    ltecsi_ue_qos qos = {.max_kbps = any_rate(world)};
    qos.slice = any_slice(world);
    set_ue_qos(world, ue, qos);
}

static void empty_slices(soak_world *world, soak_ue *ue, uint32_t leaving)
{
    for (uint32_t bearer = LTECSI_FIRST_DATA_BEARER; bearer < LTECSI_MAX_BEARERS; bearer++) {
        ltecsi_bearer_qos qos = ue->bearers[bearer];
        if (leaving >> qos.slice & 1) {
            qos.slice = 0;
            set_bearer_qos(world, ue, bearer, qos);
        }
    }
    if (leaving >> ue->qos.slice & 1) {
        set_ue_qos(world, ue, (ltecsi_ue_qos){.max_kbps = ue->qos.max_kbps});
    }
}

/* The library must refuse a list that leaves out a slice with members, until they have moved. */
static void make_way(soak_world *world, const ltecsi_slice *slices, uint32_t count,
                     uint32_t leaving)
{
    bool asked = false;
    for (soak_ue *ue = world->ues; ue && ue < world->ues + world->n_places; ue++) {
        if (!ue->rnti || !(soak_slices_of(ue) & leaving)) {
            continue;
        }
        if (!asked &&
            ltecsi_sched_set_slices(world->enb, slices, count, NULL) != LTECSI_ERR_STATE) {
            soak_report(world, SOAK_CALL_REFUSED, "a slice of RNTI %u could be left out", ue->rnti);
        }
        asked = true;
        empty_slices(world, ue, leaving);
    }
}

static void set_slices(soak_world *world, const ltecsi_slice *slices, uint32_t count)
{
    uint32_t leaving = 0;
    for (uint32_t id = 1; id < SOAK_SLICE_IDS; id++) {
        leaving |= (uint32_t)world->slices[id].exists << id;
    }
    for (uint32_t i = 0; i < count; i++) {
        leaving &= ~(1U << slices[i].id);
    }
    make_way(world, slices, count, leaving);
    if (!SOAK_CALL(world, ltecsi_sched_set_slices(world->enb, slices, count, NULL))) {
        return;
    }
    service_set_slices(world->service, slices, count);
    for (uint32_t id = 1; id < SOAK_SLICE_IDS; id++) {
        world->slices[id].exists &= !(leaving >> id & 1);
    }
    for (uint32_t i = 0; i < count; i++) {
        soak_slice *slice = &world->slices[slices[i].id];
        if (!slice->exists) {
            slice->exists = true;
            slice->made_after = world->runs;
            slice->counters = (ltecsi_slice_counters){0};
            for (uint32_t cell = 0; cell < world->n_cells; cell++) {
                world->shares[cell].of[slices[i].id] = (struct soak_share){0};
            }
        }
        slice->terms = slices[i];
    }
    world->slices_changed_after = world->runs;
    soak_count_new_slices(world);
    world->result->seen[SEEN_SLICE_REMOVED] += leaving != 0;
    world->result->seen[SEEN_ALL_SLICES] += count == LTECSI_MAX_SLICES;
}

/* `unpromised` is the percentage that no minimum has claimed yet. */
static void draw_shares(soak_world *world, ltecsi_slice *slice, uint32_t *unpromised)
{
    const uint32_t least = soak_one_in(world, 2) ? 0 : soak_below(world, *unpromised + 1);
    const uint32_t most = least + soak_below(world, 101 - least);
    *unpromised -= least;
    slice->min_percent = (float)least;
    slice->dedicated_percent = (float)least * (float)SOAK_PICK(world, 0, 0, 0, 0, 1, 2) / 2;
    slice->max_percent = most != 0 && soak_one_in(world, 3) ? (float)most : 100;
}

/* Most slices that exist keep their ids, and some their policies too. */
void soak_draw_slices(soak_world *world)
{
    const uint32_t count = SOAK_PICK(world, 0, 1, 1, 2, 2, 3, 3, 5, 9, LTECSI_MAX_SLICES);
    ltecsi_slice slices[LTECSI_MAX_SLICES];
    uint32_t taken = 1;
    uint32_t unpromised = 100;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t id = any_slice(world);
        while (taken >> id & 1) {
            id = soak_below(world, SOAK_SLICE_IDS);
        }
        taken |= 1U << id;
        slices[i] = world->slices[id].terms;
        slices[i].id = id;
        draw_shares(world, &slices[i], &unpromised);
        if (!world->slices[id].exists || soak_one_in(world, 2)) {
            soak_draw_policy(world, id, &slices[i]);
            slices[i].fairness = (float)SOAK_PICK(world, 0, 0, 1, 2, 8);
        }
    }
    set_slices(world, slices, count);
    for (soak_ue *ue = world->ues; ue && ue < world->ues + world->n_places; ue++) {
        if (ue->rnti && ue->qos.slice == 0 && soak_one_in(world, 2)) {
            soak_draw_ue_qos(world, ue);
        }
    }
}

/* A maximum or a dedicated share may keep a slice from the cell for good. */
void soak_lift_caps(soak_world *world)
{
    ltecsi_slice slices[LTECSI_MAX_SLICES];
    uint32_t count = 0;
    for (uint32_t id = 1; id < SOAK_SLICE_IDS; id++) {
        if (world->slices[id].exists) {
            slices[count] = world->slices[id].terms;
            slices[count].dedicated_percent = 0;
            slices[count++].max_percent = 100;
        }
    }
    set_slices(world, slices, count);
}
