/* What the simulated UE's short cut through a large codebook loses against trying all of it. */
#include "sim/radio/mimo.h"
#include "sim/ue_rig.h"
#include "spec/codebooks.h"
#include "support/suite.h"

#include <math.h>

enum {
    PRBS = 25,
    DRAWS = 12
};

static const float snr = 10;

static const ltecsi_codebook codebooks[] = {
    FOUR_PORTS_DUAL,        EIGHT_PORTS,
    CLASS_A(4, 2, 8, 4, 1), CLASS_A(2, 3, 8, 4, 2),
    CLASS_A(4, 2, 4, 4, 3), CLASS_A(8, 1, 8, 0, 4),
};

static ue_measurement measure(void *context, ltecsi_csi_source source, uint32_t cri,
                              ltecsi_tti report_tti)
{
    (void)source;
    (void)cri;
    return (ue_measurement){fading_at(context, report_tti), snr};
}

static float information(const fading_matrix *matrix, const ltecsi_codebook *codebook,
                         uint32_t rank, ltecsi_pmi pmi)
{
    ltecsi_precoder w;
    if (ltecsi_codebook_precoder(codebook, rank, pmi, &w) != LTECSI_OK) {
        ck_abort();
    }
    mimo_sinrs sinrs;
    mimo_receive(matrix, &(mimo_signal){.scheme = MIMO_PRECODED, .precoder = &w, .snr = snr}, 0,
                 PRBS, &sinrs);
    return mimo_information(&sinrs, (mimo_layers){0, rank}, 6, 0, PRBS);
}

static float most_information(const fading_matrix *matrix, const ltecsi_codebook *codebook,
                              uint32_t rank)
{
    ltecsi_pmi counts;
    ck_assert_int_eq(ltecsi_codebook_size(codebook, rank, &counts), LTECSI_OK);
    float most = 0;
    for (ltecsi_pmi pmi = {0}; pmi.i1 < counts.i1; pmi.i1++) {
        for (pmi.i12 = 0; pmi.i12 < counts.i12; pmi.i12++) {
            for (pmi.i2 = 0; pmi.i2 < counts.i2; pmi.i2++) {
                most = fmaxf(most, information(matrix, codebook, rank, pmi));
            }
        }
    }
    return most;
}

static float share_of_the_best(const ltecsi_codebook *codebook, double correlation)
{
    const ltecsi_cell_config cell = {.n_prbs = PRBS, .crs_ports = 2};
    ltecsi_ue_config ue = {.rnti = 70, .pcell.transmission_mode = 9};
    ue.pcell.processes[0].aperiodic_mode = LTECSI_APERIODIC_RM31;
    rig_use_codebook(&ue.pcell.processes[0], codebook);
    const fading_antennas antennas = {.n_tx = codebook->ports,
                                      .n_rx = 2,
                                      .rows = codebook->panel.n2,
                                      .cross_polarised = true,
                                      .alpha = correlation,
                                      .alpha2 = correlation,
                                      .azimuth_deg = 17};
    fading *channel = fading_create(&(fading_config){
        .profile = FADING_EVA, .doppler_hz = 300, .n_prbs = PRBS, .antennas = antennas});
    ck_assert_ptr_nonnull(channel);
    static ue_rig rig;
    ue_rig_start(&rig, &cell, 1, &ue, NULL, (ue_radio){measure, channel});
    float reported = 0;
    float best = 0;
    for (uint32_t draw = 0; draw < DRAWS; draw++, rig.now += 20) {
        const ltecsi_report report = rig_request(&rig);
        reported += information(fading_at(channel, rig.now), codebook, report.rank, report.pmi);
        best += most_information(fading_at(channel, rig.now), codebook, report.rank);
    }
    rig_stop(&rig);
    fading_destroy(channel);
    return reported / best;
}

START_TEST(the_reported_precoder_is_nearly_the_best)
{
    ck_assert_float_ge(share_of_the_best(&codebooks[_i], 0.9), 0.99);
    ck_assert_float_ge(share_of_the_best(&codebooks[_i], 0), 0.95);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_reported_precoder_is_nearly_the_best, 0, COUNT_OF(codebooks));
}
