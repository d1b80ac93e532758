/* HARQ-ACK in its formats: their configuration, the host's own assignments, and random raw bits. */
#include "ltecsi/harq_ack.h"
#include "ltecsi/tables.h"
#include "soak/soak.h"

enum {
    TRIES = 8,
    OWN_RESOURCES_FROM = 8, /* those below are for all UEs */
    QUIET_TTIS = 20         /* longer than any window, with its delay */
};

/* A UE has either resources of its own, or a few for which it competes with the others. */
static void draw_lists(soak_world *world, ltecsi_ue_config *ue)
{
    ltecsi_harq_ack_config *lists = &ue->harq_ack;
    const ltecsi_harq_ack_format format = ue->pucch.harq_ack_format;
    const uint32_t count = 1 + soak_below(world, LTECSI_ACK_INDICATORS);
    const soak_ue *known = soak_find_ue(world, ue->rnti);
    const bool own = known && world->n_places <= SOAK_USUAL_UES && soak_one_in(world, 2);
    const uint32_t first = own ? OWN_RESOURCES_FROM + LTECSI_ACK_INDICATORS * (known - world->ues)
                               : soak_below(world, 4);
    const bool wide = format >= LTECSI_HARQ_ACK_FORMAT_4;
    *(format == LTECSI_HARQ_ACK_CHANNEL_SELECTION ? &lists->n_channel_selection
                                                  : &lists->n_format3) = count;
    lists->n_format45 = wide ? count : 0;
    for (uint32_t i = 0; i < count; i++) {
        if (format == LTECSI_HARQ_ACK_CHANNEL_SELECTION) {
            lists->channel_selection[0][i] = first + i;
            lists->channel_selection[1][i] = first + i + (own ? 1000 : 1);
        } else {
            lists->format3[i] = first + i;
        }
        if (wide) {
            const bool format_4 = format == LTECSI_HARQ_ACK_FORMAT_4;
            lists->format45[i].first_prb = soak_below(world, 5);
            lists->format45[i].n_prbs = format_4 ? 1 + soak_below(world, 2) : 0;
            lists->format45[i].cdm_index = format_4 ? 0 : soak_below(world, 2);
        }
    }
    lists->spatial_bundling_pucch = wide && soak_one_in(world, 3);
    lists->spatial_bundling_pusch = wide && soak_one_in(world, 3);
}

void soak_draw_harq_ack(soak_world *world, ltecsi_ue_config *ue)
{
    const ltecsi_harq_ack_format drawn = ue->pucch.harq_ack_format;
    for (uint32_t tries = soak_one_in(world, 3) ? TRIES : 0; tries < TRIES; tries++) {
        ue->pucch.harq_ack_format = drawn ? drawn : soak_below(world, LTECSI_HARQ_ACK_FORMAT_5 + 1);
        if (ue->pucch.harq_ack_format == LTECSI_HARQ_ACK_DEFAULT) {
            ue->harq_ack.tdd_multiplexing = soak_one_in(world, 2);
        } else if (ue->n_scells > 0 ||
                   ue->pucch.harq_ack_format != LTECSI_HARQ_ACK_CHANNEL_SELECTION) {
            draw_lists(world, ue);
        }
        if (ltecsi_ue_config_check(ue, world->cells, world->n_cells, NULL) == LTECSI_OK) {
            return;
        }
        ue->harq_ack = (ltecsi_harq_ack_config){0};
        ue->pucch.harq_ack_format = drawn;
    }
}

bool soak_may_lack_pucch(const soak_ue *ue, uint32_t cell)
{
    const ltecsi_ue_config *config = soak_config(ue);
    const ltecsi_harq_ack_config *lists = &config->harq_ack;
    /* On the PCell, channel selection may need two CCEs where one would be heard. */
    if (lists->n_channel_selection != 0) {
        return cell == config->pcell.cell || lists->channel_selection[0][0] < OWN_RESOURCES_FROM;
    }
    return lists->n_format45 != 0 ||
           (lists->n_format3 != 0 && lists->format3[0] < OWN_RESOURCES_FROM);
}

bool soak_assign(soak_world *world, const soak_ue *ue, uint32_t cell)
{
    if (!ue->rnti || world->options.host_harq) {
        return false;
    }
    const ltecsi_assignment wanted = {.rnti = ue->rnti,
                                      .cell = cell,
                                      .tti = world->tti,
                                      .kind = soak_below(world, LTECSI_ASSIGN_SPS_PDSCH + 1)};
    ltecsi_assignment_fields fields;
    /* The cell may not serve the UE, or the window may have its semi-persistent PDSCH already. */
    if (ltecsi_harq_ack_assign(world->enb, &wanted, &fields) != LTECSI_OK) {
        return false;
    }
    if (checker_assign(world->check, &wanted, &fields) > 0) {
        soak_report(world, SOAK_ILLEGAL_GRANT, "%s", checker_get_findings(world->check)->first);
    }
    if (wanted.kind != LTECSI_ASSIGN_SPS_PDSCH) {
        SOAK_CALL(world, ltecsi_harq_ack_place(world->enb, ue->rnti, cell, world->tti,
                                               (ltecsi_cce_location){0, fields.least_aggregation}));
    }
    world->result->seen[SEEN_HOST_ASSIGNMENT]++;
    return true;
}

/* Random bits on a random resource, mostly ACKs. */
static bool receive_bits(soak_world *world, const soak_ue *ue, ltecsi_tti tti,
                         ltecsi_ack_results *decoded)
{
    ltecsi_ack_indication heard = {.rnti = ue->rnti, .tti = tti};
    heard.uplink.pusch = soak_one_in(world, 4);
    heard.uplink.sr_occasion = soak_one_in(world, 4);
    heard.uplink.sr = heard.uplink.sr_occasion && soak_one_in(world, 2);
    ltecsi_ack_expectation expected;
    if (ltecsi_harq_ack_expect(world->enb, ue->rnti, tti, &heard.uplink, &expected, NULL) !=
            LTECSI_OK ||
        expected.n_resources == 0) {
        return false;
    }
    heard.resource = soak_below(world, expected.n_resources);
    const ltecsi_ack_resource *resource = &expected.resources[heard.resource];
    uint8_t bytes[LTECSI_MAX_ACK_BYTES] = {0};
    heard.bits = (ltecsi_bits){bytes, resource->place == LTECSI_ACK_NOWHERE ? 0 : resource->n_bits};
    for (uint32_t i = 0; i < heard.bits.n_bits; i++) {
        bytes[i / 8] |= (soak_below(world, 100) >= ue->loss_percent) << (7 - i % 8);
    }
    world->result->seen[SEEN_RAW_ANSWER + resource->format]++;
    return SOAK_CALL(world, ltecsi_harq_ack_receive(world->enb, &heard, decoded));
}

void soak_answer_raw(soak_world *world, soak_ue *ue, ltecsi_tti tti)
{
    /* The ledger cannot tell which grants a recent flush has left waiting. */
    ltecsi_ack_results decoded;
    if (world->options.host_harq || tti < ue->ledger.flushed + QUIET_TTIS ||
        !receive_bits(world, ue, tti, &decoded)) {
        return;
    }
    for (const ltecsi_ack_result *result = decoded.results;
         result < decoded.results + decoded.n_results; result++) {
        const soak_event event = {.rnti = ue->rnti,
                                  .cell = result->cell,
                                  .sent = result->sent,
                                  .results = {result->results[0], result->results[1]}};
        if (!result->from_host && soak_awaits_result(ue, &event)) {
            soak_follow_result(world, ue, &event, LTECSI_OK);
        }
    }
}
