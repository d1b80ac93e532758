/* HARQ results and CSI, as real bits, some of which come late or never. */
#include "ltecsi/tables.h"
#include "soak/soak.h"

enum {
    DRAWS = 12,         /* of random bits, for a payload that the configuration allows */
    STEADY_TTIS = 256,  /* for which a plausible UE keeps its ranks and precoders */
    LATEST_RESULT = 60, /* subframes overdue */
};

static void post(soak_world *world, ltecsi_tti tti, soak_event event)
{
    struct soak_uplink *uplink = &world->uplinks[tti % SOAK_HORIZON];
    if (uplink->n_events < SOAK_MAX_EVENTS) {
        uplink->events[uplink->n_events++] = event;
    }
}

void soak_answer(soak_world *world, const soak_ue *ue, const ltecsi_grant *grant)
{
    soak_event event = {.rnti = ue->rnti,
                        .cell = grant->transmission.cell,
                        .sent = grant->transmission.tti,
                        .feedback_tti = grant->feedback_tti};
    const bool missed = soak_mishap(world);
    const ltecsi_harq_result nack =
        soak_one_in(world, 8) ? LTECSI_HARQ_NACK_OR_DTX : LTECSI_HARQ_NACK;
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS && !missed; b++) {
        const bool lost = soak_below(world, 100) < ue->loss_percent;
        event.results[b] = lost ? nack : LTECSI_HARQ_ACK;
    }
    if (!soak_mishap(world)) {
        post(world, grant->feedback_tti, event);
    } else if (soak_one_in(world, 2)) {
        post(world, grant->feedback_tti + soak_below(world, LATEST_RESULT), event);
    }
}

void soak_request_report(soak_world *world, soak_ue *ue, uint32_t cell, ltecsi_csi_wish wish)
{
    const ltecsi_ue_config *config = soak_config(ue);
    const ltecsi_tti tti = world->tti + ltecsi_pusch_delay(&world->cells[cell], world->tti);
    soak_event event = {.rnti = ue->rnti,
                        .uplink = {.pusch = true,
                                   .csi_request = wish.csi_request,
                                   .csi_request_bits = wish.csi_request_bits}};
    for (uint32_t n = 0; n < config->n_scells; n++) {
        if (config->scells[n].cell == cell) {
            event.uplink.pusch_serving_cell = config->scells[n].scell_index;
        }
    }
    if (tti > world->tti && tti > ue->request_tti) {
        ue->request_tti = tti;
        if (!world->draining) {
            soak_drx_notify(world, ue, LTECSI_DRX_UPLINK_GRANT, world->tti);
        }
        post(world, tti, event);
    }
}

static ltecsi_bits random_bits(uint64_t *state, uint8_t *bytes, uint32_t n_bits)
{
    for (uint32_t i = 0; i < (n_bits + 7) / 8; i++) {
        bytes[i] = random_below(state, 256);
    }
    return (ltecsi_bits){bytes, n_bits};
}

/* The UE's own memory takes the first payload that is legal, and says what it means. */
static bool draw_payload(soak_world *world, const soak_ue *ue, const ltecsi_expectation *expected,
                         ltecsi_indication *sent, ltecsi_payload *payload, ltecsi_reports *reports)
{
    uint64_t steady = world->seed * ue->rnti + (uint64_t)sent->tti / STEADY_TTIS;
    uint64_t *state = ue->cqi && !soak_one_in(world, 4) ? &steady : &world->random;
    for (uint32_t draw = 0; draw < DRAWS; draw++) {
        uint32_t length = expected->cqi_bits;
        sent->ri = random_bits(state, payload->ri, expected->ri_bits);
        if (expected->reports[0].type >= LTECSI_MODE_1_0 &&
            ltecsi_csi_cqi_length(world->ue_memory, sent, &length) != LTECSI_OK) {
            continue;
        }
        sent->cqi = random_bits(state, payload->cqi, length);
        if (ltecsi_csi_receive(world->ue_memory, sent, reports) == LTECSI_OK) {
            return true;
        }
    }
    return false;
}

static uint8_t cqi_near(soak_world *world, uint32_t cqi)
{
    const uint32_t value = cqi + soak_below(world, 3) - 1;
    return value < 1 ? 1 : (value > LTECSI_MAX_CQI ? LTECSI_MAX_CQI : value);
}

/* Keeps the ranks and precoders, and brings the CQIs near the UE's own. */
static void make_plausible(soak_world *world, const soak_ue *ue, const ltecsi_expectation *expected,
                           ltecsi_reports *reports, ltecsi_payload *payload)
{
    for (uint32_t i = 0; i < reports->n_reports; i++) {
        ltecsi_report *report = &reports->reports[i];
        for (uint32_t codeword = 0; codeword < LTECSI_MAX_CODEWORDS; codeword++) {
            report->cqi[codeword] = cqi_near(world, ue->cqi);
            report->selected_cqi[codeword] = cqi_near(world, ue->cqi + 1);
            for (uint32_t subband = 0; subband < report->n_subbands; subband++) {
                report->subband_cqi[codeword][subband] = cqi_near(world, ue->cqi);
            }
        }
    }
    SOAK_CALL(world,
              ltecsi_csi_encode(world->ue_memory, ue->rnti, expected, reports->reports, payload));
}

/* A report on the PUSCH has a CRC, so only a periodic one arrives with other values. */
static void corrupt(soak_world *world, const ltecsi_expectation *expected, ltecsi_indication *sent,
                    ltecsi_payload *payload)
{
    const bool periodic = expected->reports[0].type < LTECSI_MODE_1_0;
    const uint32_t n_bits = periodic && soak_one_in(world, 2)
                                ? sent->cqi.n_bits
                                : sent->cqi.n_bits + 1 + soak_below(world, 8);
    sent->cqi = random_bits(&world->random, payload->cqi, n_bits);
    world->result->corrupt_reports++;
}

static void send_csi(soak_world *world, const soak_ue *ue, ltecsi_tti tti, ltecsi_uplink uplink)
{
    ltecsi_expectation expected;
    /* A reconfiguration since the request may have left it without meaning. */
    if (ltecsi_csi_expect(world->ue_memory, ue->rnti, tti, &uplink, &expected) != LTECSI_OK ||
        expected.n_reports == 0) {
        return;
    }
    ltecsi_indication indication = {.rnti = ue->rnti, .tti = tti, .uplink = uplink};
    ltecsi_payload payload;
    ltecsi_reports reports;
    const bool sent = draw_payload(world, ue, &expected, &indication, &payload, &reports);
    if (sent && ue->cqi) {
        make_plausible(world, ue, &expected, &reports, &payload);
    }
    for (uint32_t i = 0; sent && i < reports.n_reports; i++) {
        checker_report(world->check, ue->rnti, tti, &reports.reports[i]);
    }
    if (sent && world->long_life && soak_mishap(world)) {
        corrupt(world, &expected, &indication, &payload);
    }
    if (sent && !soak_mishap(world) &&
        ltecsi_csi_receive(world->enb, &indication, NULL) == LTECSI_OK) {
        world->result->reports += reports.n_reports;
    } else {
        (void)ltecsi_csi_missed(world->enb, ue->rnti, tti, &uplink);
    }
}

/* Either block may have been disabled, so only two ACKs are sure to hold one. */
static void count_failure(soak_world *world, soak_ue *ue, const soak_event *event)
{
    ltecsi_sched_counters counters = {0};
    if (event->results[0] != LTECSI_HARQ_ACK || event->results[1] != LTECSI_HARQ_ACK) {
        ue->failures++;
    } else if (SOAK_CALL(world, ltecsi_sched_get_counters(world->enb, ue->rnti, &counters))) {
        ue->failures_at_ack[event->cell] = ue->failures + counters.timeouts;
    }
}

void soak_follow_result(soak_world *world, soak_ue *ue, const soak_event *event,
                        ltecsi_status status)
{
    checker_feedback(world->check, event->rnti, event->cell, event->sent, event->results);
    if (status == LTECSI_OK) {
        service_feedback(world->service, event->rnti, event->cell, event->sent, event->results);
    }
    if (ue && status == LTECSI_OK) {
        count_failure(world, ue, event);
        soak_drx_follow_result(world, ue, event);
    }
    if (ue) {
        soak_book_feedback(world, ue, event, status);
    }
}

/* Results for a UE that has left are passed on too, as a host with queues would. So are those that
 * raw bits have overtaken, which the library must refuse. */
static void deliver_result(soak_world *world, soak_ue *ue, const soak_event *event, ltecsi_tti tti)
{
    if (ue && event->feedback_tti == tti && !world->draining && soak_one_in(world, 4)) {
        soak_answer_raw(world, ue, tti);
    }
    soak_follow_result(
        world, ue, event,
        ltecsi_sched_feedback(world->enb, event->rnti, event->cell, event->sent, event->results));
}

void soak_deliver_uplink(soak_world *world, ltecsi_tti tti)
{
    struct soak_uplink *uplink = &world->uplinks[tti % SOAK_HORIZON];
    for (uint32_t i = 0; i < uplink->n_events; i++) {
        const soak_event *event = &uplink->events[i];
        soak_ue *ue = soak_find_ue(world, event->rnti);
        if (!event->uplink.pusch) {
            deliver_result(world, ue, event, tti);
        } else if (ue) {
            ue->pusch_tti = tti;
            send_csi(world, ue, tti, event->uplink);
        }
    }
    uplink->n_events = 0;

    uint16_t due[SOAK_MAX_UES];
    const size_t n_due = ltecsi_csi_due(world->enb, tti, due, COUNT_OF(due));
    for (size_t i = 0; i < n_due; i++) {
        const soak_ue *ue = soak_find_ue(world, due[i]);
        if (ue->pusch_tti != tti && soak_drx_state(world, ue, tti).reports_csi) {
            send_csi(world, ue, tti, (ltecsi_uplink){0});
        }
    }
}
