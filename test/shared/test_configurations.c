/* Configurations from TS 36.101, from commercial networks and from a peer, by the public API. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/draft.h"
#include "ltecsi/csi.h"
#include "spec/frame.h"
#include "support/tsv.h"

static ltecsi_enb *enb_with_ue(draft *d, const tsv *row)
{
    const ltecsi_enb_config config = {.cells = d->cells, .n_cells = 1, .max_ues = 1};
    ltecsi_enb *enb = NULL;
    ck_assert_msg(ltecsi_enb_create(&config, &enb, &d->error) == LTECSI_OK &&
                      ltecsi_ue_add(enb, &d->ue, &d->error) == LTECSI_OK,
                  "line %d: %s: %s", tsv_line(row), d->error.field, d->error.reason);
    return enb;
}

static ltecsi_process_info info_of(const ltecsi_enb *enb, const draft *d)
{
    ltecsi_process_info info;
    ck_assert_int_eq(ltecsi_csi_get_process_info(enb, d->ue.rnti, (ltecsi_csi_source){0}, &info),
                     LTECSI_OK);
    return info;
}

/* Of type LTECSI_REPORT_NONE if nothing is sent. */
static ltecsi_expected_report report_in(const ltecsi_enb *enb, const draft *d, ltecsi_tti tti,
                                        const ltecsi_uplink *uplink)
{
    ltecsi_expectation expectation;
    if (ltecsi_csi_expect(enb, d->ue.rnti, tti, uplink, &expectation) != LTECSI_OK) {
        ck_abort_msg("no expectation for subframe %d", (int)tti);
    }
    return expectation.n_reports == 0 ? (ltecsi_expected_report){0} : expectation.reports[0];
}

static ltecsi_optional index_in(const tsv *row, const char *column)
{
    const int value = tsv_int_or(row, column, -1);
    return value < 0 ? (ltecsi_optional){0} : INDEX(value);
}

/* From "3-1" or "31". */
static ltecsi_aperiodic_mode aperiodic_mode(const char *name)
{
    static const char *const digits[] = {"", "10", "11", "12", "20", "22", "30", "31", "32"};
    for (uint32_t mode = 1; mode < COUNT_OF(digits); mode++) {
        if (digits[mode][0] == name[0] && digits[mode][1] == name[strlen(name) - 1]) {
            return mode;
        }
    }
    ck_abort_msg("no mode %s", name);
    return LTECSI_APERIODIC_OFF;
}

/* Binary as it stands. Hexadecimal is cut to `length` bits, and only zeros may go. */
static ltecsi_bits bitmap_in(draft *d, const tsv *row, const char *column, uint32_t length)
{
    if (!tsv_has(row, column)) {
        return (ltecsi_bits){0};
    }
    const char *text = tsv_text(row, column);
    if (strncmp(text, "0x", 2) != 0) {
        return draft_bits(d, text, strlen(text));
    }
    char binary[1024] = "";
    size_t used = 0;
    for (const char *digit = text + 2; *digit != '\0' && used + 4 < sizeof binary; digit++) {
        const unsigned long value = strtoul((char[]){*digit, '\0'}, NULL, 16);
        for (int bit = 3; bit >= 0; bit--) {
            binary[used++] = value >> bit & 1 ? '1' : '0';
        }
    }
    ck_assert_msg(used >= length && strspn(binary, "0") >= used - length,
                  "line %d: %s does not have %u bits", tsv_line(row), column, length);
    return draft_bits(d, binary + used - length, length);
}

static void read_class_a(draft *d, const tsv *row, uint32_t config)
{
    const ltecsi_panel panel = {tsv_int(row, "n1"), tsv_int(row, "n2"), tsv_int(row, "o1"),
                                tsv_int(row, "o2"), config};
    draft_use_class_a(d->process, panel);
    d->process->restriction1 =
        bitmap_in(d, row, "cbsr1", panel.n1 * panel.n2 * panel.o1 * panel.o2 + 8);
    d->process->restriction2 = config == 1 ? bitmap_in(d, row, "cbsr2_config1", 12)
                                           : bitmap_in(d, row, "cbsr2_config234", 56);
}

static void read_codebook(draft *d, const tsv *row, uint32_t ports)
{
    ltecsi_process_config *process = d->process;
    const uint32_t n_resources = tsv_int_or(row, "csi_rs_resources", 1);
    if (tsv_is(row, "emimo_type", "B")) {
        draft_use_class_b(process, n_resources, ports);
    }
    process->alternative_codebook_4tx = tsv_is(row, "alt_codebook_4tx", "1");
    process->alternative_codebook_beamformed = tsv_is(row, "alt_codebook_class_b", "1");
    process->restriction3 = bitmap_in(d, row, "cbsr3", 0);
    uint32_t length = process->alternative_codebook_4tx ? 96 : 64;
    if (ports == 8) {
        length = 109;
    } else if (d->pcell->transmission_mode == 6) {
        length = 16;
    }
    for (uint32_t cri = 0; cri < n_resources; cri++) {
        process->restriction[cri] = bitmap_in(d, row, "codebook_subset_restriction", length);
    }
}

static void read_reporting(draft *d, const tsv *row)
{
    ltecsi_process_config *process = d->process;
    const char *mode = tsv_text(row, "mode") + strlen("PUxCH ");
    if (strncmp(tsv_text(row, "mode"), "PUSCH", 5) == 0) {
        process->aperiodic_mode = aperiodic_mode(mode);
    } else if (mode[0] == '2') {
        process->periodic.format = LTECSI_SUBBAND_CQI;
        process->periodic.k = tsv_int(row, "k");
    }
    process->periodic.submode = tsv_int_or(row, "submode", 0);
    d->indices[0].cqi_pmi = index_in(row, "cqi_pmi_config_index");
    d->indices[0].ri = index_in(row, "ri_config_index");
    d->indices[1].cqi_pmi = index_in(row, "cqi_pmi_config_index2");
    d->indices[1].ri = index_in(row, "ri_config_index2");
    process->subframe_sets.set1 = bitmap_in(d, row, "subframe_set0", 0);
    process->subframe_sets.set2 = bitmap_in(d, row, "subframe_set1", 0);
}

/* The tests of carrier aggregation give no bandwidth, one of BL/CE no TDD configuration, and none a
 * category. */
static draft *read_test_configuration(const tsv *row, uint32_t class_a_config)
{
    const uint32_t crs_ports = tsv_int(row, "crs_ports");
    const uint32_t ports = tsv_int_or(row, "csi_rs_ports", (int)crs_ports);
    draft *d = draft_start(tsv_int(row, "tm"), ports);
    d->ue.category = tsv_is(row, "ue_type", "1rx") ? 1 : 8;
    d->cell->n_prbs = tsv_int_or(row, "bandwidth_prb", 50);
    d->cell->crs_ports = crs_ports;
    d->ue.ce.mode = tsv_is(row, "ue_type", "ce") ? LTECSI_CE_MODE_A : LTECSI_CE_OFF;
    if (tsv_is(row, "duplex", "TDD")) {
        draft_use_tdd(d->cell, tsv_int_or(row, "ul_dl_config", 2));
        d->cell->special_subframe_pattern = tsv_int_or(row, "special_config", 4);
    }
    if (tsv_is(row, "cqi_table", "2")) {
        d->pcell->alt_cqi_table = LTECSI_ALT_CQI_ALL_SUBFRAMES;
    }
    if (tsv_is(row, "emimo_type", "A")) {
        read_class_a(d, row, class_a_config);
    } else {
        read_codebook(d, row, ports);
    }
    read_reporting(d, row);
    return d;
}

/* A test may leave out the type of its RI, but never names one that is not sent. */
static void assert_periodic_types(const ltecsi_enb *enb, const draft *d, const tsv *row)
{
    char stated[32];
    (void)snprintf(stated, sizeof stated, ",%s,", tsv_text(row, "pucch_report_types"));
    bool seen[LTECSI_TYPE_11 + 1] = {false};
    size_t stated_and_seen = 1;
    for (ltecsi_tti tti = 0; tti < 640; tti++) {
        const ltecsi_report_type type = report_in(enb, d, tti, NULL).type;
        char name[16];
        (void)snprintf(name, sizeof name, ",%s,", ltecsi_report_type_name(type));
        if (type != LTECSI_REPORT_NONE && !seen[type]) {
            seen[type] = true;
            const bool is_stated = strstr(stated, name) != NULL;
            ck_assert_msg(is_stated || type == LTECSI_TYPE_3, "line %d: type%s", tsv_line(row),
                          name);
            stated_and_seen += is_stated ? strlen(name) - 1 : 0;
        }
    }
    ck_assert_msg(stated_and_seen == strlen(stated), "line %d: not all of %s", tsv_line(row),
                  stated);
}

static void assert_as_stated(const tsv *row, uint32_t class_a_config)
{
    draft *d = read_test_configuration(row, class_a_config);
    ltecsi_enb *enb = enb_with_ue(d, row);
    const ltecsi_process_info info = info_of(enb, d);
    ck_assert_int_eq(info.cqi_table[0], tsv_int_or(row, "cqi_table", 3)); /* BL/CE rows name none */
    for (uint32_t set = 0; set < info.n_sets; set++) {
        ck_assert_int_eq(info.cqi_period[set], tsv_int_or(row, "period_ms", 0));
    }
    if (d->process->aperiodic_mode == LTECSI_APERIODIC_OFF) {
        assert_periodic_types(enb, d, row);
    } else {
        const ltecsi_uplink request = {.pusch = true, .csi_request = 1};
        ck_assert_str_eq(ltecsi_report_type_name(report_in(enb, d, 42, &request).type),
                         tsv_text(row, "mode") + strlen("PUSCH "));
    }
    ltecsi_enb_destroy(enb);
}

/* Left out: 1024QAM, and rows that contradict themselves. */
START_TEST(the_csi_tests_of_36_101_have_their_stated_periods_and_types)
{
    int n_rows = 0;
    tsv *row = tsv_open("tables/csi-test-configs.tsv");
    while (tsv_next(row)) {
        if (tsv_has(row, "suspect") || tsv_is(row, "cqi_table", "4")) {
            continue;
        }
        n_rows++;
        for (uint32_t config = 1; config <= (tsv_is(row, "emimo_type", "A") ? 4U : 1U); config++) {
            assert_as_stated(row, config);
        }
    }
    tsv_close(row);
    ck_assert_int_eq(n_rows, 102);
}
END_TEST

/* A message without antennaInfo keeps the UE's earlier mode, which its aperiodic mode suggests. */
static draft *read_network_configuration(const tsv *row)
{
    uint32_t mode = tsv_is(row, "aperiodic", "rm31") ? 4 : 3;
    if (tsv_has(row, "tm")) {
        mode = strtoul(tsv_text(row, "tm") + strlen("tm"), NULL, 10);
    }
    const char *subset = tsv_text(row, "codebook_subset");
    draft *d = draft_start(mode, mode == 1 ? 1 : (strncmp(subset, "n4", 2) == 0 ? 4 : 2));
    const char *length = strchr(subset, '/'); /* as in "fc/6" */
    if (length != NULL) {
        d->bytes[0] = strtoul(subset, NULL, 16);
        d->process->restriction[0] = (ltecsi_bits){d->bytes, strtoul(length + 1, NULL, 10)};
    }
    if (tsv_has(row, "aperiodic")) {
        d->process->aperiodic_mode = aperiodic_mode(tsv_text(row, "aperiodic") + strlen("rm"));
    }
    ck_assert(!tsv_is(row, "format", "subbandCQI") && !tsv_has(row, "alt_cqi"));
    d->pcell->pucch_resource = tsv_int_or(row, "pucch_resource", 0);
    d->indices[0].cqi_pmi = index_in(row, "cqi_pmi_index");
    d->indices[0].ri = index_in(row, "ri_index");
    d->ue.simultaneous_ack_and_cqi = tsv_is(row, "simultaneous_ack", "True");
    return d;
}

/* The logs do not give the duplex mode, so both must do. */
START_TEST(commercial_networks_configurations_are_accepted)
{
    int n_rows = 0;
    tsv *row = tsv_open("field-data/rrc_cqi_reportconfig.csv");
    for (; tsv_next(row); n_rows++) {
        draft *d = read_network_configuration(row);
        for (uint32_t duplex = LTECSI_FDD; duplex <= LTECSI_TDD; duplex++) {
            d->cell->duplex = duplex;
            ltecsi_enb *enb = enb_with_ue(d, row);
            ck_assert_int_eq(info_of(enb, d).cqi_period[0] != 0, tsv_is(row, "periodic", "setup"));
            ltecsi_enb_destroy(enb);
        }
    }
    tsv_close(row);
    ck_assert_int_eq(n_rows, 621);
}
END_TEST

/* The peer's letters: R, W, or S and the bandwidth part. */
typedef char event_name[8];

static void name_event(ltecsi_expected_report report, event_name name)
{
    if (report.type == LTECSI_TYPE_1) {
        (void)snprintf(name, sizeof(event_name), "S%u", report.part);
    } else if (report.type != LTECSI_REPORT_NONE) {
        (void)snprintf(name, sizeof(event_name), "%s", report.type == LTECSI_TYPE_3 ? "R" : "W");
    }
}

/* The peer lists TDD events also in downlink subframes, where there are none. Returns whether all
 * that it lists are in uplink subframes. */
static bool assert_events(const draft *d, event_name *ours, const tsv *row, const char *column)
{
    bool all_uplink = true;
    const char *next = tsv_text(row, column);
    while (*next >= '0' && *next <= '9') {
        char *name;
        const long tti = strtol(next, &name, 10);
        const int length = (int)strcspn(++name, ",");
        const bool uplink = frame_has_uplink(d->cell, tti);
        event_name theirs;
        (void)snprintf(theirs, sizeof theirs, "%.*s", uplink ? length : 0, name);
        ck_assert_msg(strcmp(ours[tti], theirs) == 0, "line %d, subframe %ld: '%s', not '%s'",
                      tsv_line(row), tti, ours[tti], theirs);
        all_uplink = all_uplink && uplink;
        next = name + length + (name[length] == ',');
    }
    return all_uplink;
}

static void assert_same_timing(draft *d, const tsv *row)
{
    static event_name ours[LTECSI_SUBFRAMES_PER_CYCLE];
    memset(ours, 0, sizeof ours);
    int counts['Z'] = {0};
    ltecsi_enb *enb = enb_with_ue(d, row);
    for (ltecsi_tti tti = 0; tti < LTECSI_SUBFRAMES_PER_CYCLE; tti++) {
        name_event(report_in(enb, d, tti, NULL), ours[tti]);
        counts[(uint8_t)ours[tti][0]]++;
    }
    ltecsi_enb_destroy(enb);
    const bool all_uplink = assert_events(d, ours, row, "head");
    if (assert_events(d, ours, row, "tail") && all_uplink) {
        ck_assert_msg(counts['R'] == tsv_int(row, "n_ri") && counts['W'] == tsv_int(row, "n_wb") &&
                          counts['S'] == tsv_int(row, "n_sb"),
                      "line %d: the counts differ", tsv_line(row));
    }
}

START_TEST(occasions_agree_with_srsran_where_it_follows_the_standard)
{
    int n_compared = 0;
    tsv *row = tsv_open("peers/timing.tsv");
    while (tsv_next(row)) {
        draft *d = draft_start(3, 2);
        d->cell->duplex = tsv_is(row, "duplex", "TDD") ? LTECSI_TDD : LTECSI_FDD;
        d->cell->n_prbs = tsv_int(row, "nof_prb");
        d->indices[0].cqi_pmi = index_in(row, "cqi_pmi_idx");
        d->indices[0].ri = index_in(row, "ri_idx");
        d->process->periodic.k = tsv_int(row, "K");
        d->process->periodic.format = d->process->periodic.k != 0;
        /* The peer lacks period 60, and takes an RI offset that is not less than the period. */
        const cqi_timing cqi =
            periodicity_of_cqi_index(d->cell->duplex, d->indices[0].cqi_pmi.value);
        if (tsv_is(row, "deviates", "1") || cqi.period == 60) {
            continue;
        }
        if (cqi.period == 0) {
            ck_assert_int_eq(tsv_int(row, "n_wb"), 0);
        } else if (d->indices[0].ri.value % 161 >= cqi.period) {
            ASSERT_REFUSED(d, "cqi-ReportPeriodic.ri-ConfigIndex", "less than the CQI period");
        } else {
            assert_same_timing(d, row);
            n_compared++;
        }
    }
    tsv_close(row);
    ck_assert_int_ge(n_compared, 229);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_csi_tests_of_36_101_have_their_stated_periods_and_types);
    tcase_add_test(tests, commercial_networks_configurations_are_accepted);
    tcase_add_test(tests, occasions_agree_with_srsran_where_it_follows_the_standard);
}
