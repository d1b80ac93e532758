/* A PDSCH configuration that the standard does not have is refused, with its field. */
#include "ltecsi/config.h"
#include "support/suite.h"

typedef struct cell_case {
    const char *field; /* NULL: it is accepted */
    ltecsi_cell_pdsch_config pdsch;
} cell_case;

static const cell_case cell_cases[] = {
    {NULL, {3, -15, LTECSI_PAGING_32ND_T, {{1, 0, false, 0x3F}, {32, 7, true, 0xFFFFFF}}}},
    {"p-b", {.p_b = 4}},
    {"csi-RS-Power", {.csi_rs_power_db = 16}},
    {"nB", {.paging = (ltecsi_paging_density)9}},
    {"mbsfn-SubframeConfigList[0].radioframeAllocationPeriod", {.mbsfn = {{.period = 3}}}},
    {"mbsfn-SubframeConfigList[0].radioframeAllocationPeriod",
     {.mbsfn = {{2, .four_frames = true}}}},
    {"mbsfn-SubframeConfigList[0].radioframeAllocationPeriod", {.mbsfn = {[1] = {.period = 1}}}},
    {"mbsfn-SubframeConfigList[0].radioframeAllocationOffset", {.mbsfn = {{2, .offset = 2}}}},
    {"mbsfn-SubframeConfigList[0].subframeAllocation", {.mbsfn = {{1, .allocation = 0x40}}}},
};

typedef struct ue_case {
    const char *field;
    uint8_t mode;
    ltecsi_pdsch_config pdsch;
} ue_case;

#define ONE_SET(...)                                                                               \
    {                                                                                              \
        .n_re_mapping_sets = 1, .re_mapping_sets = { {__VA_ARGS__} }                               \
    }

static const ue_case ue_cases[] = {
    {NULL, 9, {.csi_rs = {.non_zero_power = {{2, 19, 154}}, .zero_power = {{0xFFC0, 0}}}}},
    {NULL, 10, ONE_SET(.crs_ports = 4, .crs_freq_shift = 5, .pdsch_start = 3)},
    {"p-a", 1, {.p_a = (ltecsi_p_a)8}},
    {"nomPDSCH-RS-EPRE-Offset", 1, {.nominal_offset = -2}},
    {"ul-Configuration", 1, {.no_uplink = true}},
    {"csi-RS-ConfigNZP", 8, {.csi_rs = {.non_zero_power = {{2, 0, 0}}}}},
    {"csi-RS-ConfigNZP[0].antennaPortsCount", 9, {.csi_rs = {.non_zero_power = {{16, 0, 0}}}}},
    {"csi-RS-ConfigNZP[0].antennaPortsCount", 9, {.csi_rs = {.non_zero_power = {{0, 1, 0}}}}},
    {"csi-RS-ConfigNZP[0].resourceConfig", 9, {.csi_rs = {.non_zero_power = {{8, 5, 0}}}}},
    {"csi-RS-ConfigNZP[0].resourceConfig", 9, {.csi_rs = {.non_zero_power = {{2, 20, 0}}}}},
    {"csi-RS-ConfigNZP[0].subframeConfig", 9, {.csi_rs = {.non_zero_power = {{2, 0, 155}}}}},
    {"csi-RS-ConfigZP", 9, {.csi_rs = {.zero_power = {{0x8000, 0}, {0x4000, 0}}}}},
    {"csi-RS-ConfigZP[0].resourceConfigList", 4, {.csi_rs = {.zero_power = {{0x0020, 0}}}}},
    {"csi-RS-ConfigZP[0].resourceConfigList", 10, {.csi_rs = {.zero_power = {[1] = {0x8000, 0}}}}},
    {"re-MappingQCLConfig", 9, {.n_re_mapping_sets = 1}},
    {"re-MappingQCLConfig", 10, {.n_re_mapping_sets = 5}},
    {"re-MappingQCLConfig[0].crs-PortsCount", 10, ONE_SET(.pdsch_start = 2)},
    {"re-MappingQCLConfig[0].crs-FreqShift", 10, ONE_SET(.crs_ports = 1, .crs_freq_shift = 6)},
    {"re-MappingQCLConfig[0].pdsch-Start", 10, ONE_SET(.crs_ports = 1, .pdsch_start = 4)},
    {"re-MappingQCLConfig[0].csi-RS-ConfigZPId", 10, ONE_SET(.zero_power_id = 1)},
    {"re-MappingQCLConfig[0].csi-ProcessId", 10, ONE_SET(.process_id = 1)},
};

static void assert_outcome(ltecsi_status status, const ltecsi_error *error, const char *field)
{
    ck_assert_str_eq(error->field, field ? field : "");
    ck_assert_int_eq(status, field ? LTECSI_ERR_CONFIG : LTECSI_OK);
}

START_TEST(of_a_cell)
{
    const ltecsi_cell_config cell = {.n_prbs = 50, .crs_ports = 2, .pdsch = cell_cases[_i].pdsch};
    ltecsi_error error;
    assert_outcome(ltecsi_cell_config_check(&cell, &error), &error, cell_cases[_i].field);
}
END_TEST

START_TEST(of_a_ue)
{
    const ltecsi_cell_config cell = {.n_prbs = 50, .crs_ports = 2};
    ltecsi_ue_config ue = {
        .rnti = 70, .pcell = {.transmission_mode = ue_cases[_i].mode, .pdsch = ue_cases[_i].pdsch}};
    ue.pcell.processes[0].csi_rs_ports[0] = ue_cases[_i].mode == 9 ? 2 : 0;
    ltecsi_error error;
    assert_outcome(ltecsi_ue_config_check(&ue, &cell, 1, &error), &error, ue_cases[_i].field);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, of_a_cell, 0, COUNT_OF(cell_cases));
    tcase_add_loop_test(tests, of_a_ue, 0, COUNT_OF(ue_cases));
}
