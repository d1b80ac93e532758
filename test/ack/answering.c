#include "ack/answering.h"

#include <string.h>

static answering the_host;
static uint8_t sent_blocks[TEST_CELLS][64];

answering *answering_prepare(int subframe_assignment, const char *modes,
                             ltecsi_harq_ack_format format)
{
    answering *host = &the_host;
    ltecsi_enb_destroy(host->enb);
    memset(host, 0, sizeof *host);
    for (uint8_t cell = 0; modes[cell]; cell++) {
        host->cells[cell] = (ltecsi_cell_config){.n_prbs = 50, .crs_ports = 2, .n1_pucch_an = N1};
        if (subframe_assignment != FDD) {
            host->cells[cell].duplex = LTECSI_TDD;
            host->cells[cell].subframe_assignment = (uint8_t)subframe_assignment;
            host->cells[cell].special_subframe_pattern = 7;
        }
        *(cell == 0 ? &host->ue.pcell : &host->scells[cell - 1]) = (ltecsi_serving_cell_config){
            .scell_index = cell, .cell = cell, .transmission_mode = (uint8_t)(modes[cell] - '0')};
        host->ue.n_scells = cell;
    }
    host->ue.rnti = RNTI;
    host->ue.scells = host->scells;
    host->ue.pucch.harq_ack_format = format;
    ltecsi_harq_ack_config *lists = &host->ue.harq_ack;
    lists->n_channel_selection = format == LTECSI_HARQ_ACK_CHANNEL_SELECTION ? 4 : 0;
    lists->n_format3 = format >= LTECSI_HARQ_ACK_FORMAT_3 ? 4 : 0;
    lists->n_format45 = format >= LTECSI_HARQ_ACK_FORMAT_4 ? 4 : 0;
    for (uint8_t index = 0; index < 4; index++) {
        lists->channel_selection[0][index] = 500 + index;
        lists->channel_selection[1][index] = 600 + index;
        lists->format3[index] = 10 + index;
        lists->format45[index] = format == LTECSI_HARQ_ACK_FORMAT_4
                                     ? (ltecsi_wide_resource){2 + 2 * index, 2, 0}
                                     : (ltecsi_wide_resource){2 + 2 * index, 0, 1};
    }
    return host;
}

answering *answering_start(answering *host)
{
    ltecsi_error error;
    ltecsi_enb_destroy(host->enb);
    const ltecsi_enb_config config = {
        .cells = host->cells, .n_cells = host->ue.n_scells + 1U, .max_ues = 16};
    ck_ok(ltecsi_enb_create(&config, &host->enb, NULL));
    ck_assert_msg(ltecsi_ue_add(host->enb, &host->ue, &error) == LTECSI_OK, "%s: %s", error.field,
                  error.reason);
    return host;
}

ltecsi_assignment_fields answering_send(answering *host, int cell, ltecsi_tti tti, int blocks,
                                        int first_cce)
{
    const ltecsi_assignment wanted = {RNTI, (uint8_t)cell, tti, .blocks = (uint8_t)blocks};
    ltecsi_assignment_fields fields;
    ck_ok(ltecsi_harq_ack_assign(host->enb, &wanted, &fields));
    ck_ok(ltecsi_harq_ack_place(host->enb, RNTI, cell, tti,
                                (ltecsi_cce_location){(uint8_t)first_cce, 2}));
    sent_blocks[cell][tti % 64] = (uint8_t)blocks;
    return fields;
}

void answering_send_sps(answering *host, ltecsi_tti tti)
{
    const ltecsi_assignment wanted = {RNTI, 0, tti, LTECSI_ASSIGN_SPS_PDSCH,
                                      .sps_resource = SPS_RESOURCE};
    ck_ok(ltecsi_harq_ack_assign(host->enb, &wanted, NULL));
    sent_blocks[0][tti % 64] = 1;
}

const ltecsi_ack_resource *answering_expect(answering *host, ltecsi_tti tti, ltecsi_uplink uplink)
{
    ltecsi_error error;
    ck_assert_msg(ltecsi_harq_ack_expect(host->enb, RNTI, tti, &uplink, &host->expected, &error) ==
                      LTECSI_OK,
                  "%s: %s", error.field, error.reason);
    host->indication = (ltecsi_ack_indication){RNTI, tti, .uplink = host->expected.uplink};
    return host->expected.resources;
}

ltecsi_status answering_try(answering *host, int resource, const char *bits)
{
    uint8_t bytes[LTECSI_MAX_ACK_BYTES] = {0};
    ltecsi_ack_indication indication = host->indication;
    indication.resource = (uint8_t)resource;
    indication.bits = (ltecsi_bits){bytes, (uint32_t)strlen(bits)};
    for (size_t index = 0; bits[index]; index++) {
        bytes[index / 8] |= (uint8_t)((bits[index] == '1') << (7 - index % 8));
    }
    return ltecsi_harq_ack_receive(host->enb, &indication, &host->decoded);
}

const char *answering_hear(answering *host, int resource, const char *bits)
{
    static const char letters[] = {[LTECSI_HARQ_DTX] = 'D',
                                   [LTECSI_HARQ_ACK] = 'A',
                                   [LTECSI_HARQ_NACK] = 'N',
                                   [LTECSI_HARQ_NACK_OR_DTX] = '?'};
    static char words[3 * LTECSI_MAX_ACK_RESULTS];
    ck_ok(answering_try(host, resource, bits));
    char *next = words;
    for (uint32_t index = 0; index < host->decoded.n_results; index++) {
        const ltecsi_ack_result *result = &host->decoded.results[index];
        const int blocks = result->from_host ? sent_blocks[result->cell][result->sent % 64] : 1;
        *next++ = (char)(blocks & 1 ? letters[result->results[0]] : '-');
        if (blocks & 2) {
            *next++ = letters[result->results[1]];
        }
        *next++ = ' ';
    }
    next[-1] = '\0';
    return words;
}
