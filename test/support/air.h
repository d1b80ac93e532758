/* A host in a few words: one eNB, one UE, and payloads written as text. Spaces are ignored. */
#ifndef TEST_SUPPORT_AIR_H
#define TEST_SUPPORT_AIR_H

#include "ltecsi/ltecsi.h"

enum {
    AIR_RNTI = 70
};

/* The bytes stay valid until 64 more strings have been made. */
ltecsi_bits air_bits(const char *text);

/* A category 8 UE. An index below 0 is absent. */
ltecsi_ue_config air_ue(int transmission_mode, int cqi_index, int ri_index);
ltecsi_periodic_config air_periodic(int cqi_index, int ri_index);

/* An eNB with this UE, and five cells that are all like `cell`. SCells are activated. */
ltecsi_enb *air_enb(ltecsi_cell_config cell, const ltecsi_ue_config *ue);
ltecsi_cell_config air_fdd(int n_prbs, int crs_ports);
ltecsi_cell_config air_tdd(int n_prbs, int crs_ports, int assignment, int special_pattern);

ltecsi_status air_try_pucch(ltecsi_enb *enb, ltecsi_tti tti, const char *payload);
ltecsi_status air_try_pusch(ltecsi_enb *enb, ltecsi_tti tti, int request, const char *ri,
                            const char *cqi);

/* These fail the test if the call is refused. */
#define air_pucch(enb, tti, payload) ck_assert_int_eq(air_try_pucch(enb, tti, payload), LTECSI_OK)
#define air_pusch(enb, tti, ri, cqi)                                                               \
    ck_assert_int_eq(air_try_pusch(enb, tti, 1, ri, cqi), LTECSI_OK)
#define air_miss(enb, tti) ck_assert_int_eq(ltecsi_csi_missed(enb, AIR_RNTI, tti, NULL), LTECSI_OK)
ltecsi_expectation air_expect(const ltecsi_enb *enb, ltecsi_tti tti, ltecsi_uplink uplink);
ltecsi_csi_state air_state_of(const ltecsi_enb *enb, ltecsi_csi_source source,
                              ltecsi_csi_view view);

/* Of the PCell's first process and set. */
ltecsi_csi_state air_state(const ltecsi_enb *enb, ltecsi_csi_view view);

/* The one report that is due in a subframe with nothing else, or LTECSI_REPORT_NONE. */
ltecsi_report_type air_due(const ltecsi_enb *enb, ltecsi_tti tti);

#endif
