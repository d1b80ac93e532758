/* Power offsets, from TS 36.213 5.2, 7.2.3 and 7.2.5. */
#include "spec/power.h"
#include "support/suite.h"

#include <math.h>

#define assert_db(actual, expected) ck_assert_float_eq_tol(actual, expected, 0.001F)

static const ltecsi_cell_config two_ports = {.crs_ports = 2, .pdsch = {.p_b = 1}};

START_TEST(p_a_has_the_values_of_its_names)
{
    assert_db(power_p_a_db(LTECSI_P_A_MINUS_4_77_DB), -4.77F);
    assert_db(power_p_a_db(LTECSI_P_A_MINUS_6_DB), -6);
    assert_db(power_p_a_db(LTECSI_P_A_1_DB), 1);
}
END_TEST

START_TEST(rho_b_follows_p_b_and_the_ports)
{
    ltecsi_cell_config cell = {.crs_ports = 1, .pdsch = {.p_b = _i}};
    assert_db(power_rho_b_offset_db(&cell), 10 * log10f((float)(5 - _i) / 5));
    cell.crs_ports = 4;
    assert_db(power_rho_b_offset_db(&cell), 10 * log10f((float)(5 - _i) / 4));
}
END_TEST

START_TEST(a_cqi_on_crs_is_too_good_by_the_nominal_offset)
{
    const power_assumption assumed = {LTECSI_P_A_MINUS_3_DB, .nominal_offset = 2, .p_c_db = 9};
    assert_db(power_cqi_correction_db(&two_ports, &assumed), -4);
    assert_db(power_cqi_to_crs_db(&two_ports, &assumed), -1);
    /* 24 of the reference resource's 120 REs are 3 dB weaker still. */
    const ltecsi_cell_config weak = {.crs_ports = 2, .pdsch = {.p_b = 3}};
    assert_db(power_cqi_correction_db(&weak, &assumed), -4);
    assert_db(power_cqi_to_crs_db(&weak, &assumed), -1 + 2 * log10f(2));
}
END_TEST

START_TEST(a_cqi_on_csi_rs_is_right_when_p_c_is_the_real_ratio)
{
    ltecsi_cell_config cell = two_ports;
    cell.pdsch.csi_rs_power_db = 3;
    power_assumption assumed = {LTECSI_P_A_MINUS_3_DB, 2, .p_c_db = -6, .on_csi_rs = true};
    assert_db(power_cqi_correction_db(&cell, &assumed), 0);
    assumed.p_c_db = -8;
    assert_db(power_cqi_correction_db(&cell, &assumed), 2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, p_a_has_the_values_of_its_names);
    tcase_add_loop_test(tests, rho_b_follows_p_b_and_the_ports, 0, 4);
    tcase_add_test(tests, a_cqi_on_crs_is_too_good_by_the_nominal_offset);
    tcase_add_test(tests, a_cqi_on_csi_rs_is_right_when_p_c_is_the_real_ratio);
}
