/* Random windows and subframes: whatever is expected can be received, and no ACK comes from zeros.
 */
#include "ack/answering.h"

#include <string.h>

static uint64_t state;

static uint32_t below(uint32_t bound)
{
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(state >> 33) % bound;
}

/* Cells may differ in duplex mode and in their configuration. False if the UE is not legal. */
static bool draw_ue(answering **drawn)
{
    static const char *const modes[] = {"2", "3", "23", "32", "33", "333", "32323", "333333333333"};
    answering *host = answering_prepare((int)below(8) - 1, modes[below(8)], below(5));
    for (uint32_t cell = 0; cell <= host->ue.n_scells; cell++) {
        const bool tdd = below(4) == 0 ? below(2) : host->cells[cell].duplex == LTECSI_TDD;
        host->cells[cell].duplex = tdd ? LTECSI_TDD : LTECSI_FDD;
        host->cells[cell].subframe_assignment =
            tdd * (below(4) == 0 ? below(7) : host->cells[cell].subframe_assignment);
        host->cells[cell].special_subframe_pattern = tdd * below(9);
    }
    host->ue.harq_ack.tdd_multiplexing = below(4) == 0;
    host->ue.harq_ack.spatial_bundling_pucch = below(4) == 0;
    host->ue.simultaneous_ack_and_cqi = below(2);
    host->ue.pucch.simultaneous_format3 = below(2);
    host->ue.pucch.simultaneous_format45 = below(2);
    host->ue.pcell.processes[0].periodic.indices[0].cqi_pmi = (ltecsi_optional){true, 3};
    *drawn = host;
    return ltecsi_ue_config_check(&host->ue, host->cells, host->ue.n_scells + 1U, NULL) ==
               LTECSI_OK &&
           (host->ue.n_scells == 0 || host->ue.pucch.harq_ack_format != LTECSI_HARQ_ACK_DEFAULT);
}

/* Returns whether it was taken, which it is not in an uplink subframe, for example. */
static bool assign(answering *host, uint8_t cell, ltecsi_tti tti)
{
    const ltecsi_assignment wanted = {RNTI,
                                      cell,
                                      tti,
                                      below(4) == 0 ? below(3) : 0,
                                      .blocks = (uint8_t)below(4),
                                      .swap = below(2)};
    return ltecsi_harq_ack_assign(host->enb, &wanted, NULL) == LTECSI_OK &&
           ltecsi_harq_ack_place(host->enb, RNTI, cell, tti, (ltecsi_cce_location){below(8), 1}) ==
               LTECSI_OK;
}

static uint32_t count_acks(const answering *host)
{
    uint32_t count = 0;
    for (uint32_t index = 0; index < host->decoded.n_results; index++) {
        const ltecsi_harq_result *results = host->decoded.results[index].results;
        count += results[0] == LTECSI_HARQ_ACK || results[1] == LTECSI_HARQ_ACK;
    }
    return count;
}

/* Returns the number of assignments that the subframe answers. */
static uint32_t answer(answering *host, ltecsi_tti tti)
{
    answering_expect(host, tti,
                     (ltecsi_uplink){.sr = below(4) == 0,
                                     .sr_occasion = below(2),
                                     .pusch = below(3) == 0,
                                     .pusch_without_grant = below(2)});
    const uint32_t n_resources = host->expected.n_resources;
    ck_assert_uint_le(n_resources, LTECSI_MAX_ACK_RESOURCES);
    ck_assert_uint_eq(ltecsi_harq_ack_due(host->enb, 0, tti, NULL, 0), n_resources != 0);
    for (uint32_t index = 0; index < n_resources; index++) {
        const ltecsi_ack_resource *resource = &host->expected.resources[index];
        const bool selects = resource->format == LTECSI_PUCCH_1B && n_resources > 1;
        char bits[8 * LTECSI_MAX_ACK_BYTES + 1] = {0};
        for (char bit = '0'; bit <= '1' && resource->place != LTECSI_ACK_NOWHERE; bit++) {
            ck_assert(resource->format != LTECSI_PUCCH_3 ||
                      resource->n_bits + resource->sr_bits + resource->csi_bits <= 22);
            ck_ok(answering_try(host, (int)index, memset(bits, bit, resource->n_bits)));
            ck_assert(selects || bit == '1' || count_acks(host) == 0);
            ck_assert(resource->format < LTECSI_PUCCH_3 || resource->format > LTECSI_PUCCH_5 ||
                      bit == '0' || count_acks(host) == host->decoded.n_results);
        }
    }
    if (n_resources == 0) {
        return 0;
    }
    ck_ok(answering_try(host, 0, ""));
    ck_assert_uint_eq(count_acks(host), 0);
    return host->decoded.n_results;
}

START_TEST(every_assignment_is_answered_once)
{
    state = _i;
    for (int round = 0; round < 60; round++) {
        answering *host = NULL;
        while (!draw_ue(&host)) {
        }
        answering_start(host);
        uint32_t unanswered = 0;
        for (ltecsi_tti tti = 0; tti < 44; tti++) {
            unanswered -= answer(host, tti);
            for (uint8_t cell = 0; tti < 30 && cell <= host->ue.n_scells; cell++) {
                unanswered += below(3) != 0 && assign(host, cell, tti);
            }
        }
        ck_assert_uint_eq(unanswered, 0);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_assignment_is_answered_once, 0, 8);
}
