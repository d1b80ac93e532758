/* P_A, P_B, P_c and the nominal offset in closed loop. The adapter learns nothing from HARQ, so
 * only the reading of the CQI can get these right. */
#include "sched/rig.h"
#include "sim/simulated.h"

#define ON_CRS "transmissionMode: 2, cqi-ReportModeAperiodic: rm30"
#define ON_CSI_RS                                                                                  \
    "transmissionMode: 9, pmi-RI-Report: true, csi-RS-Ports: 2, cqi-ReportModeAperiodic: rm31"

typedef struct outcome {
    int cqi;
    double mcs;
} outcome;

static outcome run_with(const char *mode, const char *cell_keys, const char *ue_keys, int snr_db)
{
    simulation *run = simulated_text(
        "duration_s: 0.1\nwarmup_s: 0.05\nlink: {adapter: cqi-table}\n"
        "cells: [{dl-Bandwidth: 25, antennaPortsCount: 2%s}]\n"
        "ues: [{rnti: 1, %s%s, channel: {model: static, snr_db: %d, rx_antennas: 1}}]",
        cell_keys, mode, ue_keys, snr_db);
    const summary all = simulated_finish(run);
    ltecsi_csi_state state;
    ck_ok(ltecsi_csi_get_state(run->enb, 1, (ltecsi_csi_source){0}, LTECSI_VIEW_USABLE, &state));
    simulated_free(run);
    return (outcome){state.cqi[0], (double)all.downlink.mcs / (double)all.downlink.new_blocks};
}

/* Rounding to a CQI loses up to 2 dB, or 3 MCSs; 6 dB that were ignored would be over twice that.
 */
START_TEST(the_mcs_follows_the_real_power_whatever_the_ue_assumes)
{
    static const struct {
        const char *mode, *cell, *ue;
        int assumed_db, sent_db;
    } cases[] = {
        {ON_CRS, "", ", nomPDSCH-RS-EPRE-Offset: 3", 6, 0},
        {ON_CRS, "", ", p-a: dB-6", -6, -6},
        {ON_CRS, "", ", p-a: dB-6, nomPDSCH-RS-EPRE-Offset: 3", 0, -6},
        {ON_CRS, ", csi-RS-Power: 6", ", p-C: 6", 0, 0},
        {ON_CSI_RS, "", ", p-C: 6", 6, 0},
        {ON_CSI_RS, "", ", p-C: -6", -6, 0},
        {ON_CSI_RS, ", csi-RS-Power: 6", "", 6, 0},
        {ON_CSI_RS, "", ", p-a: dB-6", 0, -6},
        {ON_CSI_RS, "", ", nomPDSCH-RS-EPRE-Offset: 3", 0, 0},
    };
    const int snr_db = 8;
    const char *mode = cases[_i].mode;
    const outcome got = run_with(mode, cases[_i].cell, cases[_i].ue, snr_db);
    ck_assert_int_eq(got.cqi, run_with(mode, "", "", snr_db + cases[_i].assumed_db).cqi);
    ck_assert_double_eq_tol(got.mcs, run_with(mode, "", "", snr_db + cases[_i].sent_db).mcs, 3);
}
END_TEST

static int cces_over_all_cqis(ltecsi_p_a p_a, int p_b)
{
    ltecsi_cell_config cell = air_fdd(100, 2);
    cell.pdsch.p_b = p_b;
    rig *host = rig_start(cell, (ltecsi_sched_options){0});
    ltecsi_ue_config ue = rig_ue(1, 2);
    ue.pcell.pdsch.p_a = p_a;
    rig_add(host, ue, -1, LTECSI_FULL_BUFFER);
    ck_ok(ltecsi_link_configure(host->enb,
                                &(ltecsi_link_options){.adapter = LTECSI_ADAPTER_CQI_TABLE}, NULL));
    int cces = 0;
    for (int cqi = 1; cqi <= LTECSI_MAX_CQI; cqi++) {
        rig_submit(host, 1, rig_wideband(cqi));
        cces += rig_only_grant(host)->pdcch.aggregation;
    }
    return cces;
}

/* The PDCCH has the power of the CRS. The weaker the PDSCH that a CQI assumed, the better that is.
 */
START_TEST(the_same_cqi_needs_fewer_cces_where_the_pdsch_is_weaker)
{
    const int usual = cces_over_all_cqis(LTECSI_P_A_0_DB, 0);
    ck_assert_int_lt(cces_over_all_cqis(LTECSI_P_A_MINUS_6_DB, 0), usual);
    ck_assert_int_gt(cces_over_all_cqis(LTECSI_P_A_3_DB, 0), usual);
    ck_assert_int_lt(cces_over_all_cqis(LTECSI_P_A_0_DB, 3), usual);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_mcs_follows_the_real_power_whatever_the_ue_assumes, 0, 9);
    tcase_add_test(tests, the_same_cqi_needs_fewer_cces_where_the_pdsch_is_weaker);
}
