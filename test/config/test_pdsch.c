/* A PDSCH configuration that the standard does not have is refused, with its field. */
#include "config/draft.h"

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
    {NULL, 9, {.csi_rs = {.non_zero_power = {{2, 19, 154, 0, 0}}, .zero_power = {{0xFFC0, 0}}}}},
    {NULL, 10, ONE_SET(.crs_ports = 4, .crs_freq_shift = 5, .pdsch_start = 3)},
    {"p-a", 1, {.p_a = (ltecsi_p_a)8}},
    {"nomPDSCH-RS-EPRE-Offset", 1, {.nominal_offset = -2}},
    {NULL, 1, {.sps_processes = 7}},
    {"numberOfConfSPS-Processes", 1, {.sps_processes = 8}},
    {"ul-Configuration", 1, {.no_uplink = true}},
    {"csi-RS-ConfigNZP", 8, {.csi_rs = {.non_zero_power = {{2, 0, 0, 0, 0}}}}},
    {"csi-RS-ConfigNZP[0].antennaPortsCount",
     9,
     {.csi_rs = {.non_zero_power = {{16, 0, 0, 0, 0}}}}},
    {"csi-RS-ConfigNZP[0].antennaPortsCount", 9, {.csi_rs = {.non_zero_power = {{0, 1, 0, 0, 0}}}}},
    {"csi-RS-ConfigNZP[0].resourceConfig", 9, {.csi_rs = {.non_zero_power = {{8, 5, 0, 0, 0}}}}},
    {"csi-RS-ConfigNZP[0].resourceConfig", 9, {.csi_rs = {.non_zero_power = {{2, 20, 0, 0, 0}}}}},
    {"csi-RS-ConfigNZP[0].subframeConfig", 9, {.csi_rs = {.non_zero_power = {{2, 0, 155, 0, 0}}}}},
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

START_TEST(the_listed_csi_rs_are_those_that_are_measured)
{
    const char *key = "csi-RS-ConfigNZP";
    draft *d = draft_start(9, 8);
    ltecsi_csi_rs *list = d->pcell->pdsch.csi_rs.non_zero_power;
    list[0] = (ltecsi_csi_rs){.ports = 2, .resource_config = 0, .subframe_config = 1};
    ASSERT_REFUSED(d, key, "no entry of 8 port(s)");
    list[1] = (ltecsi_csi_rs){.ports = 8, .resource_config = 1, .subframe_config = 1};
    ASSERT_REFUSED(d, key, "TM9 has only the 1");
    draft_use_class_b(d->process, 2, 8);
    ASSERT_REFUSED(d, key, "8 port(s) for resource 1");
    list[0].ports = 8;
    ASSERT_ACCEPTED(d);

    d = draft_start(10, 4);
    list[0] = (ltecsi_csi_rs){.ports = 4, .resource_config = 0, .subframe_config = 1};
    ltecsi_process_config *second = draft_add_process(d->pcell);
    ASSERT_ACCEPTED(d);
    second->csi_rs_ports[0] = 2;
    ASSERT_REFUSED(d, key, "of CSI process 2");
}
END_TEST

/* TS 36.211 Table 6.10.5-1 */
START_TEST(twelve_and_sixteen_ports_are_parts_in_one_subframe)
{
    const uint8_t count = _i ? 2 : 3;
    draft *d = draft_start(9, 0);
    draft_use_class_a(d->process, (ltecsi_panel){2, _i ? 4 : 3, 8, 4, 1});
    ltecsi_csi_rs *list = d->pcell->pdsch.csi_rs.non_zero_power;
    for (uint8_t part = 0; part < count; part++) {
        list[part] =
            (ltecsi_csi_rs){.ports = _i ? 8 : 4, .resource_config = part, .subframe_config = 1};
    }
    ASSERT_ACCEPTED(d);
    list[1].subframe_config = 2;
    ASSERT_REFUSED(d, "csi-RS-ConfigNZP", "one subframeConfig");
    list[1] = list[0];
    ASSERT_REFUSED(d, "csi-RS-ConfigNZP", "different resourceConfig");
}
END_TEST

static ltecsi_csi_rs part_at(uint8_t ports, uint8_t config, uint8_t density, uint8_t comb)
{
    return (ltecsi_csi_rs){ports, config, 1, density, comb};
}

/* TS 36.211 Table 6.10.5-1 and 6.10.5.2. */
START_TEST(large_panels_aggregate_by_comb_and_cdm_type)
{
    const char *key = "csi-RS-ConfigNZP";
    draft *d = draft_start(9, 8);
    ltecsi_csi_rs *list = d->pcell->pdsch.csi_rs.non_zero_power;
    list[0] = part_at(8, 0, 2, 0);
    ASSERT_REFUSED(d, "csi-RS-ConfigNZP[0].frequencyDensity", "needs eMIMO-Type");
    draft_use_class_a(d->process, (ltecsi_panel){5, 2, 4, 4, 1});
    ASSERT_REFUSED(d, key, "20 ports take 5 entries of 4");
    d->process->cdm_type = LTECSI_CDM_8;
    ASSERT_REFUSED(d, "cdmType", "only for 24 and 32 ports");

    draft_use_class_a(d->process, (ltecsi_panel){4, 4, 8, 4, 1});
    for (uint8_t part = 0; part < 4; part++) {
        list[part] = part_at(8, part / 2, 2, part % 2);
    }
    ASSERT_REFUSED(d, key, "cdm8 on 32 ports needs");
    d->process->cdm_type = LTECSI_CDM_4;
    ASSERT_ACCEPTED(d);
    list[3].density = 3;
    ASSERT_REFUSED(d, key, "one frequencyDensity");
    list[3] = part_at(8, 1, 2, 2);
    ASSERT_REFUSED(d, "csi-RS-ConfigNZP[3].transmissionComb", "not below");

    d->process->cdm_type = LTECSI_CDM_8;
    for (uint8_t part = 0; part < 4; part++) {
        list[part] = part_at(8, part + 1, 0, 0);
    }
    ASSERT_ACCEPTED(d);
    list[1].resource_config = 0;
    ASSERT_REFUSED(d, key, "cdm8 on 32 ports needs");
}
END_TEST

/* TS 36.211 6.10.5.2. Configurations 18 and 19 are in no DwPTS, so they can be in nobody's way. */
START_TEST(a_short_dwpts_has_room_for_four_csi_rs_configurations)
{
    const bool is_short = _i == 1 || _i == 2 || _i == 6 || _i == 7;
    draft *d = draft_start(9, 2);
    draft_use_tdd(d->cell, 3);
    d->cell->special_subframe_pattern = _i;
    ltecsi_csi_rs_config *csi_rs = &d->pcell->pdsch.csi_rs;
    for (uint8_t config = 0; config < 20; config++) {
        const bool fits = config == 0 || config == 5 || config == 10 || config == 11 || config > 17;
        /* Subframe 1 of every eighth frame; then subframe 6, which is not special here. */
        *csi_rs = (ltecsi_csi_rs_config){.non_zero_power = {{2, config, 75 + 71, 0, 0}}};
        ASSERT_ACCEPTED(d);
        csi_rs->in_dwpts = true;
        ck_assert(draft_is_refused(d, "csi-RS-ConfigNZP[0].resourceConfig", "DwPTS") ==
                  (is_short && !fits));
        csi_rs->non_zero_power[0].subframe_config = 5 + 6;
        ASSERT_ACCEPTED(d);
    }
    csi_rs->zero_power[0] = (ltecsi_zero_power_csi_rs){0x8400, 1};
    ASSERT_ACCEPTED(d);
    csi_rs->zero_power[0].resource_configs = 0x4000;
    ck_assert(draft_is_refused(d, "csi-RS-ConfigZP[0].resourceConfigList", "DwPTS") == is_short);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, large_panels_aggregate_by_comb_and_cdm_type);
    tcase_add_test(tests, the_listed_csi_rs_are_those_that_are_measured);
    tcase_add_loop_test(tests, twelve_and_sixteen_ports_are_parts_in_one_subframe, 0, 2);
    tcase_add_loop_test(tests, a_short_dwpts_has_room_for_four_csi_rs_configurations, 0, 11);
    tcase_add_loop_test(tests, of_a_cell, 0, COUNT_OF(cell_cases));
    tcase_add_loop_test(tests, of_a_ue, 0, COUNT_OF(ue_cases));
}
