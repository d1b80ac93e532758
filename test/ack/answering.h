/* A host for the tests of raw HARQ-ACK. Its windows are made of its own assignments. */
#ifndef TEST_ACK_ANSWERING_H
#define TEST_ACK_ANSWERING_H

#include "sched/rig.h"

enum {
    FDD = -1, /* in place of a subframeAssignment */
    RNTI = 70,
    N1 = 36, /* n1PUCCH-AN */
    SPS_RESOURCE = 700,
    TEST_CELLS = 12
};

typedef struct answering {
    ltecsi_enb *enb;
    ltecsi_cell_config cells[TEST_CELLS];
    ltecsi_serving_cell_config scells[TEST_CELLS];
    ltecsi_ue_config ue;
    ltecsi_ack_indication indication; /* of the last expectation */
    ltecsi_ack_expectation expected;
    ltecsi_ack_results decoded;
} answering;

/* Cells of 50 PRBs, one for each digit of `modes`, and the configuration of a UE with those
 * transmission modes. Its lists are n(1) 500.. and 600.., n(3) 10.., and PRBs 2, 4, 6 and 8. */
answering *answering_prepare(int subframe_assignment, const char *modes,
                             ltecsi_harq_ack_format format);

/* Creates the eNB, in place of any earlier one, and adds the UE. */
answering *answering_start(answering *host);

/* A DCI of two CCEs with these transport blocks. */
ltecsi_assignment_fields answering_send(answering *host, int cell, ltecsi_tti tti, int blocks,
                                        int first_cce);
void answering_send_sps(answering *host, ltecsi_tti tti);

/* The first resource. */
const ltecsi_ack_resource *answering_expect(answering *host, ltecsi_tti tti, ltecsi_uplink uplink);

/* Passes on bits such as "10", or "" for nothing detected. Returns a word for each assignment and
 * in it a letter for each block: A, N, D, ? for "NACK or DTX", and - for a disabled first one. */
const char *answering_hear(answering *host, int resource, const char *bits);
ltecsi_status answering_try(answering *host, int resource, const char *bits);

#define ck_resource(resource, its_place, its_format, its_index, its_bits)                          \
    do {                                                                                           \
        const ltecsi_ack_resource *checked = (resource);                                           \
        ck_assert_int_eq(checked->place, LTECSI_ACK_ON_##its_place);                               \
        ck_assert_str_eq(ltecsi_pucch_format_name(checked->format), its_format);                   \
        ck_assert_int_eq(checked->index, its_index);                                               \
        ck_assert_int_eq(checked->n_bits, its_bits);                                               \
    } while (0)

#define ALONE ((ltecsi_uplink){0})
#define WITH_SR ((ltecsi_uplink){.sr = true})
#define ON_PUSCH ((ltecsi_uplink){.pusch = true})
#define ON_UNGRANTED_PUSCH ((ltecsi_uplink){.pusch = true, .pusch_without_grant = true})

#endif
