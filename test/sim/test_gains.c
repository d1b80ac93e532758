/* Each conf/gain-*.yaml, with its one switch on and off, on the same channels. */
#include "sim/simulated.h"
#include "support/suite.h"

static void first_beam_only(scenario *loaded)
{
    loaded->policy.link.first_beam_only = true;
}

static void first_point_only(scenario *loaded)
{
    loaded->policy.link.first_point_only = true;
}

static void first_set_only(scenario *loaded)
{
    loaded->policy.link.first_set_only = true;
}

static void no_scells(scenario *loaded)
{
    loaded->sim.activate_scells = false;
}

static void single_user(scenario *loaded)
{
    loaded->policy.sched.multi_user = false;
}

static uint64_t drawn_seed;

static void reseed(scenario *loaded)
{
    loaded->sim.seed = drawn_seed;
}

/* A beamformed CQI overrates the PDCCH, and the DCIs that are then missed are no fault of the
 * codebook's. */
static void two_beams(scenario *loaded)
{
    reseed(loaded);
    for (size_t i = 0; i < loaded->n_ues; i++) {
        loaded->ues[i].sim.feedback.perfect_pdcch = true;
    }
}

static void one_beam(scenario *loaded)
{
    two_beams(loaded);
    for (size_t i = 0; i < loaded->n_ues; i++) {
        loaded->ues[i].config.pcell.processes[0].advanced_codebook = false;
    }
}

static void proportional_fair(scenario *loaded)
{
    loaded->policy.sched.policy = LTECSI_POLICY_PROPORTIONAL_FAIR;
}

static void fixed_bands(scenario *loaded)
{
    loaded->sim.fixed_slice_bands = true;
}

static void busy_slices(scenario *loaded)
{
    for (size_t i = 0; i < loaded->n_ues; i++) {
        loaded->ues[i].sim.n_flows = 0;
    }
}

static void busy_slices_on_fixed_bands(scenario *loaded)
{
    busy_slices(loaded);
    fixed_bands(loaded);
}

static void whole_rbgs(scenario *loaded)
{
    loaded->policy.sched.small_grants = false;
}

static const struct {
    const char *path;
    void (*turn_off)(scenario *);
    double least_gain; /* in the geometric mean of the UEs' goodput */
} features[] = {
    {"conf/gain-beams.yaml", first_beam_only, 1.5},
    {"conf/gain-points.yaml", first_point_only, 1.3},
    {"conf/gain-subframe-sets.yaml", first_set_only, 1.2},
    {"conf/gain-carriers.yaml", no_scells, 2.0},
    {"conf/gain-multi-user.yaml", single_user, 1.15},
    {"conf/gain-slices.yaml", fixed_bands, 1.15},
};

START_TEST(the_feature_gains_at_a_held_error_rate)
{
    simulation *on = simulated_file(features[_i].path, 1, NULL);
    simulation *off = simulated_file(features[_i].path, 1, features[_i].turn_off);
    const summary with = simulated_finish(on), without = simulated_finish(off);
    ck_assert_double_gt(without.geometric_mean_mbps, 0);
    ck_assert_double_ge(with.geometric_mean_mbps / without.geometric_mean_mbps,
                        features[_i].least_gain);
    ck_assert_double_le(with.first_tx_bler, 0.13);
    simulated_free(on);
    simulated_free(off);
}
END_TEST

/* One second of its two slow UEs gains anything from -2% to 34%, so this takes several seeds. */
START_TEST(the_advanced_codebook_gains_at_a_held_error_rate)
{
    double mbps[2] = {0};
    for (drawn_seed = 1; drawn_seed <= 5; drawn_seed++) {
        for (int on = 0; on < 2; on++) {
            simulation *run =
                simulated_file("conf/gain-advanced.yaml", 1, on ? two_beams : one_beam);
            const summary all = simulated_finish(run);
            mbps[on] += all.geometric_mean_mbps;
            ck_assert(!on || all.first_tx_bler <= 0.13);
            simulated_free(run);
        }
    }
    ck_assert_double_gt(mbps[0], 0);
    ck_assert_double_ge(mbps[1] / mbps[0], 1.05);
}
END_TEST

static void ask_by_age(scenario *loaded)
{
    loaded->policy.sched.csi_by_age = true;
}

static uint64_t aperiodic_reports(const simulation *run)
{
    uint64_t total = 0;
    for (size_t i = 0; i < run->setup->n_ues; i++) {
        total += run->ues[i].reports.aperiodic;
    }
    return total;
}

START_TEST(asking_by_worth_gains_at_the_same_number_of_requests)
{
    simulation *on = simulated_file("conf/gain-csi-requests.yaml", 2, NULL);
    simulation *off = simulated_file("conf/gain-csi-requests.yaml", 2, ask_by_age);
    const summary with = simulated_finish(on), without = simulated_finish(off);
    ck_assert_double_ge(with.goodput_mbps, 1.08 * without.goodput_mbps);
    ck_assert_double_eq_tol((double)aperiodic_reports(on) / (double)aperiodic_reports(off), 1,
                            0.01);
    simulated_free(on);
    simulated_free(off);
}
END_TEST

START_TEST(pairing_also_gains_in_tm5)
{
    double mbps[2];
    for (int paired = 0; paired < 2; paired++) {
        simulation *run =
            simulated_text("duration_s: 5\nscheduler: {multi_user: %s}\n"
                           "cells: [{dl-Bandwidth: 25, antennaPortsCount: 4}]\n"
                           "ues:\n"
                           "  - &ue {rnti: 1, transmissionMode: 5, cqi-ReportModeAperiodic: rm31,\n"
                           "         channel: &channel {snr_db: 16, correlation: high}}\n"
                           "  - {<<: *ue, rnti: 2, channel: {<<: *channel, azimuth_deg: 30}}\n"
                           "  - {<<: *ue, rnti: 3, channel: {<<: *channel, azimuth_deg: -30}}\n",
                           paired ? "true" : "false");
        mbps[paired] = simulated_finish(run).goodput_mbps;
        simulated_free(run);
    }
    ck_assert_double_ge(mbps[1], 1.1 * mbps[0]);
}
END_TEST

START_TEST(the_qos_policy_keeps_the_budgets_that_proportional_fair_misses)
{
    simulation *on = simulated_file("conf/gain-qos.yaml", 2, NULL);
    simulation *off = simulated_file("conf/gain-qos.yaml", 2, proportional_fair);
    simulated_finish(on);
    simulated_finish(off);
    for (int ue = 0; ue < 2; ue++) { /* the video and the call */
        ck_assert_double_le(traffic_missed_share(&on->ues[ue].bearers[0], on->tti), 0.02);
        ck_assert_double_ge(traffic_missed_share(&off->ues[ue].bearers[0], off->tti), 0.1);
    }
    ck_assert_double_gt(summary_of(on).worst_ue_mbps, 0.3);
    simulated_free(on);
    simulated_free(off);
}
END_TEST

/* Nothing is lent, and the baseline leaves no PRB idle, so the gain is that of the choice of RBGs.
 */
START_TEST(busy_slices_gain_over_fixed_bands_of_the_same_size)
{
    simulation *on = simulated_file("conf/gain-slices.yaml", 1, busy_slices);
    simulation *off = simulated_file("conf/gain-slices.yaml", 1, busy_slices_on_fixed_bands);
    const summary with = simulated_finish(on), without = simulated_finish(off);
    ck_assert_double_ge(with.geometric_mean_mbps / without.geometric_mean_mbps, 1.05);
    slice_summary shared[SIM_SLICE_IDS], fixed[SIM_SLICE_IDS];
    ck_assert_uint_eq(summary_of_slices(on, shared), 3);
    ck_assert_uint_eq(summary_of_slices(off, fixed), 3);
    for (int i = 0; i < 3; i++) {
        ck_assert_double_eq_tol(100 * shared[i].prb_share, shared[i].slice.min_percent, 0.5);
        ck_assert_double_eq_tol(100 * fixed[i].prb_share, fixed[i].slice.min_percent, 0.5);
    }
    simulated_free(on);
    simulated_free(off);
}
END_TEST

START_TEST(small_grants_leave_the_downloads_more_and_keep_the_calls_on_time)
{
    enum {
        DOWNLOADS = 4
    };
    simulation *on = simulated_file("conf/gain-voice.yaml", 1, NULL);
    simulation *off = simulated_file("conf/gain-voice.yaml", 1, whole_rbgs);
    simulated_finish(on);
    simulated_finish(off);
    /* Over one second the downloads' goodput moves by 5% with the seed, and their PRBs by 0.1%. */
    uint64_t with = 0, without = 0;
    for (uint32_t ue = 0; ue < DOWNLOADS; ue++) {
        with += on->ues[ue].downlink.prbs;
        without += off->ues[ue].downlink.prbs;
    }
    ck_assert_double_ge(tally_ratio(with, without), 1.02);
    uint32_t on_time = 0;
    for (uint32_t ue = DOWNLOADS; ue < on->n_ues; ue++) {
        on_time += traffic_missed_share(&on->ues[ue].bearers[0], on->tti) <= 0.02;
    }
    ck_assert_double_ge(on_time, 0.98 * (on->n_ues - DOWNLOADS));
    simulated_free(on);
    simulated_free(off);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_feature_gains_at_a_held_error_rate, 0, COUNT_OF(features));
    tcase_add_test(tests, busy_slices_gain_over_fixed_bands_of_the_same_size);
    tcase_add_test(tests, small_grants_leave_the_downloads_more_and_keep_the_calls_on_time);
    tcase_add_test(tests, the_advanced_codebook_gains_at_a_held_error_rate);
    tcase_add_test(tests, asking_by_worth_gains_at_the_same_number_of_requests);
    tcase_add_test(tests, pairing_also_gains_in_tm5);
    tcase_add_test(tests, the_qos_policy_keeps_the_budgets_that_proportional_fair_misses);
}
