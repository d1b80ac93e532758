/* Offers of periodic reports for UEs with gaps and DRX, and the search for reports that are lost.
 */
#include "support/air.h"
#include "support/suite.h"

#include <string.h>

static ltecsi_enb *empty_enb(ltecsi_cell_config cell)
{
    ltecsi_enb *enb;
    ck_assert_int_eq(
        ltecsi_enb_create(&(ltecsi_enb_config){.cells = &cell, .n_cells = 1}, &enb, NULL),
        LTECSI_OK);
    return enb;
}

/* The UE has cqi-Mask, so the CSI plan drops whatever is outside an on-duration. */
static ltecsi_ue_config ue_for(const ltecsi_periodic_need *need, uint16_t rnti)
{
    ltecsi_ue_config ue = air_ue(3, -1, -1);
    ue.rnti = rnti;
    ue.gaps = need->gaps;
    ue.drx = (ltecsi_drx_config){.long_cycle = (uint16_t)need->drx_cycle,
                                 .start_offset = need->drx_start_offset,
                                 .on_duration_timer = need->drx_on_duration,
                                 .cqi_mask = true};
    return ue;
}

static ltecsi_status add_offered(ltecsi_enb *enb, const ltecsi_periodic_need *need,
                                 ltecsi_ue_config *ue, ltecsi_error *error)
{
    ltecsi_periodic_offer offer;
    const ltecsi_status status = ltecsi_sched_offer_periodic(enb, need, &offer, error);
    if (status == LTECSI_OK) {
        ue->pcell.processes[0].periodic.indices[0] = offer.indices;
        ue->pcell.pucch_resource = offer.pucch_resource;
        ck_assert_int_eq(ltecsi_ue_add(enb, ue, NULL), LTECSI_OK);
    }
    return status;
}

typedef struct tally {
    int cqis, ris, in_gaps;
} tally;

/* What the CSI plan says of a span of subframes. A gap has 6, and costs the next one too. */
static tally count_reports(const ltecsi_enb *enb, const ltecsi_ue_config *ue, int from, int until)
{
    static ltecsi_expectation due;
    const int period = ue->gaps.period;
    tally sum = {0};
    for (int tti = from; tti < until; tti++) {
        ltecsi_csi_expect(enb, ue->rnti, tti, NULL, &due);
        if (period != 0 && (tti + period - ue->gaps.offset) % period < 7) {
            sum.in_gaps += due.n_reports + due.n_dropped;
        } else if (due.n_reports > 0) {
            ++*(due.reports[0].type == LTECSI_TYPE_3 ? &sum.ris : &sum.cqis);
        }
    }
    return sum;
}

START_TEST(offers_fill_every_subframe_outside_the_gaps)
{
    ltecsi_enb *enb = empty_enb(air_fdd(50, 2));
    const ltecsi_periodic_need need = {
        .period_ms = 40, .ri_multiple = 8, .n_resources = 2, .gaps = {40, 36}};
    ltecsi_ue_config ue = ue_for(&need, 1);
    ltecsi_error error;
    for (; add_offered(enb, &need, &ue, &error) == LTECSI_OK; ue.rnti++) {
        const tally sum = count_reports(enb, &ue, 0, 320);
        ck_assert(sum.cqis == 7 && sum.ris == 1 && sum.in_gaps == 0);
    }
    ck_assert_int_eq(ue.rnti - 1, 2 * (40 - 7));
    ck_assert_str_eq(error.field, "n_resources");
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_period_too_short_to_avoid_the_gaps_is_still_offered)
{
    ltecsi_enb *enb = empty_enb(air_fdd(50, 2));
    const ltecsi_periodic_need need = {
        .period_ms = 5, .ri_multiple = 8, .n_resources = 1, .gaps = {40, 0}};
    ltecsi_ue_config ue = ue_for(&need, 1);
    ck_assert_int_eq(add_offered(enb, &need, &ue, NULL), LTECSI_OK);
    const tally sum = count_reports(enb, &ue, 40, 80);
    ck_assert(sum.cqis >= 5 && sum.ris == 1);
    ltecsi_enb_destroy(enb);
}
END_TEST

START_TEST(a_host_that_names_no_gaps_is_kept_out_of_those_of_other_ues)
{
    ltecsi_enb *enb = empty_enb(air_fdd(50, 2));
    const ltecsi_periodic_need need = {.period_ms = 40, .n_resources = 2};
    ltecsi_ue_config ue = ue_for(&need, 1);
    ue.gaps = (ltecsi_measurement_gaps){40, 10};
    for (; ue.rnti <= 2 * (40 - 7); ue.rnti++) {
        ck_assert_int_eq(add_offered(enb, &need, &ue, NULL), LTECSI_OK);
        ck_assert_int_eq(count_reports(enb, &ue, 0, 40).cqis, 1);
    }
    ck_assert_int_eq(add_offered(enb, &need, &ue, NULL), LTECSI_OK);
    ltecsi_enb_destroy(enb);
}
END_TEST

/* Each span that is as long as both the cycle and the report's period must have the report. */
START_TEST(offers_fall_in_every_on_duration)
{
    static const uint16_t periods[] = {10, 20, 40, 80, 160};
    static const uint16_t cycles[] = {20, 40, 80, 160, 320};
    static const uint16_t on_durations[] = {4, 8, 10, 20};
    uint64_t random = (uint64_t)_i;
    const ltecsi_cell_config cell = _i % 2 ? air_tdd(50, 2, 1, 7) : air_fdd(50, 2);
    ltecsi_enb *enb = empty_enb(cell);
    int offered = 0;
    for (uint16_t rnti = 1; rnti <= 12; rnti++) {
        ltecsi_periodic_need need = {.period_ms = periods[random_below(&random, 5)],
                                     .n_resources = 12};
        need.ri_multiple = (uint8_t)random_below(&random, 3);
        need.drx_cycle = cycles[random_below(&random, 5)];
        need.drx_start_offset = (uint16_t)random_below(&random, need.drx_cycle);
        need.drx_on_duration = on_durations[random_below(&random, 4)];
        need.gaps = (ltecsi_measurement_gaps){rnti % 2 * 80, (uint8_t)random_below(&random, 80)};
        ltecsi_ue_config ue = ue_for(&need, rnti);
        if (add_offered(enb, &need, &ue, NULL) != LTECSI_OK) {
            continue;
        }
        offered++;
        ck_assert_int_eq(ltecsi_ue_config_check_reports(&ue, &cell, 1, NULL), LTECSI_OK);
        const int rarest = need.period_ms * (need.ri_multiple ? need.ri_multiple : 1);
        const int span = (int)need.drx_cycle > rarest ? (int)need.drx_cycle : rarest;
        for (int from = 320 + need.drx_start_offset; !need.gaps.period && from < 1280;
             from += span) {
            const tally sum = count_reports(enb, &ue, from, from + span);
            ck_assert(sum.cqis > 0 && (sum.ris > 0 || need.ri_multiple == 0));
        }
    }
    ck_assert_int_ge(offered, 5);
    ltecsi_enb_destroy(enb);
}
END_TEST

static void assert_refused(ltecsi_periodic_need need, const char *field, const char *phrase)
{
    ltecsi_enb *enb = empty_enb(air_fdd(50, 2));
    ltecsi_periodic_offer offer;
    ltecsi_error error;
    need.n_resources = 4;
    ck_assert_int_eq(ltecsi_sched_offer_periodic(enb, &need, &offer, &error), LTECSI_ERR_CONFIG);
    ck_assert_str_eq(error.field, field);
    ck_assert_ptr_nonnull(strstr(error.reason, phrase));
    ltecsi_enb_destroy(enb);
}

#define REFUSED(field, phrase, ...)                                                                \
    assert_refused((ltecsi_periodic_need){__VA_ARGS__}, field, phrase)

START_TEST(a_need_that_no_offset_meets_is_explained)
{
    REFUSED("period_ms", "divides", .period_ms = 40, .drx_cycle = 64, .drx_on_duration = 4);
    REFUSED("period_ms", "gaps", .period_ms = 40, .drx_cycle = 40, .drx_on_duration = 4,
            .gaps = {40, 38});
    /* An RI's offset is within one CQI period of SFN 0. */
    REFUSED("ri_multiple", "every 320 ms", .period_ms = 40, .ri_multiple = 8, .drx_cycle = 320,
            .drx_start_offset = 170, .drx_on_duration = 10);
    REFUSED("drx_cycle", "not one of", .period_ms = 40, .drx_cycle = 100, .drx_on_duration = 4);
    REFUSED("drx_on_duration", "not one of", .period_ms = 40, .drx_cycle = 40);
    REFUSED("measGapConfig.gp0", "0 to 39", .period_ms = 40, .gaps = {40, 40});
}
END_TEST

static ltecsi_error lost_by(const ltecsi_ue_config *ue)
{
    const ltecsi_cell_config cells[] = {air_fdd(50, 2), air_fdd(50, 2)};
    ltecsi_error error;
    const ltecsi_status status = ltecsi_ue_config_check_reports(ue, cells, 2, &error);
    ck_assert_int_eq(status, error.field[0] ? LTECSI_ERR_NOT_DUE : LTECSI_OK);
    return error;
}

#define ASSERT_LOST(ue, key, cause, remedy)                                                        \
    do {                                                                                           \
        const ltecsi_error lost = lost_by(&(ue));                                                  \
        ck_assert_str_eq(lost.field, key);                                                         \
        ck_assert_msg(strstr(lost.reason, cause) && strstr(lost.reason, remedy), "%s",             \
                      lost.reason);                                                                \
    } while (0)

/* Index 37 + n is subframe n of every 40, and RI index 483 + n is n earlier in every 320. */
START_TEST(reports_in_gaps_are_found)
{
    ltecsi_ue_config ue = air_ue(3, 37 + 6, 483);
    ue.gaps = (ltecsi_measurement_gaps){40, 0};
    ASSERT_LOST(ue, "cqi-ReportPeriodic.cqi-pmi-ConfigIndex", "gap", "use cqi-pmi-ConfigIndex 44");
    ue.pcell.processes[0].periodic = air_periodic(37 + 7, 483 + 1);
    ASSERT_LOST(ue, "cqi-ReportPeriodic.ri-ConfigIndex", "gap", "use ri-ConfigIndex 483");
    ue.pcell.processes[0].periodic = air_periodic(37 + 7, 483);
    ASSERT_LOST(ue, "", "", "");

    ltecsi_serving_cell_config scell = {.scell_index = 3, .cell = 1, .transmission_mode = 2};
    scell.processes[0].periodic = air_periodic(37, -1);
    ue.scells = &scell;
    ue.n_scells = 1;
    ASSERT_LOST(ue, "sCells[0].cqi-ReportPeriodic.cqi-pmi-ConfigIndex", "gap", "44");
    ue.gaps.period = 80; /* every second report is sent */
    ASSERT_LOST(ue, "", "", "");
}
END_TEST

START_TEST(reports_outside_on_durations_are_found)
{
    ltecsi_ue_config ue = air_ue(3, 37, 483 + 1);
    ue.drx = (ltecsi_drx_config){.long_cycle = 160, .start_offset = 60, .on_duration_timer = 4};
    ASSERT_LOST(ue, "cqi-ReportPeriodic.cqi-pmi-ConfigIndex", "only while traffic", "Index 57");
    ue.drx.cqi_mask = true;
    ASSERT_LOST(ue, "cqi-ReportPeriodic.cqi-pmi-ConfigIndex", "never sent on the PUCCH",
                "Index 57");
    ue.pcell.processes[0].periodic = air_periodic(37 + 21, 483 + 1);
    ASSERT_LOST(ue, "cqi-ReportPeriodic.ri-ConfigIndex", "cqi-Mask", "use ri-ConfigIndex 1");
    ue.drx.cqi_mask = false;
    ASSERT_LOST(ue, "", "", "");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, offers_fill_every_subframe_outside_the_gaps);
    tcase_add_test(tests, a_period_too_short_to_avoid_the_gaps_is_still_offered);
    tcase_add_test(tests, a_host_that_names_no_gaps_is_kept_out_of_those_of_other_ues);
    tcase_add_loop_test(tests, offers_fall_in_every_on_duration, 0, 30);
    tcase_add_test(tests, a_need_that_no_offset_meets_is_explained);
    tcase_add_test(tests, reports_in_gaps_are_found);
    tcase_add_test(tests, reports_outside_on_durations_are_found);
}
