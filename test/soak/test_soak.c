/* A short slice of the soak, or with SOAK_TTIS and SOAK_SEED in the environment a run of its own.
 */
#include "soak/soak.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    SLICE_TTIS = 30000,
    LONG_LIFE_SLICE_TTIS = 10000,
    LONG_LIFE_SEED = 1,
    RESIDENT_SLACK = 512 * 1024,
    TTIS_THAT_MEET_EVERYTHING = 1000000
};

static uint64_t setting(const char *name, uint64_t otherwise)
{
    const char *text = getenv(name);
    if (!text) {
        return otherwise;
    }
    char *end = NULL;
    const uint64_t value = strtoull(text, &end, 10);
    ck_assert_msg(*text >= '0' && *text <= '9' && *end == '\0', "%s is not a number", name);
    return value;
}

static void print_counts(const char *title, const uint64_t *counts, uint32_t n)
{
    printf("%-22s", title);
    for (uint32_t i = 0; i < n; i++) {
        printf(" %" PRIu64, counts[i]);
    }
    printf("\n");
}

static void print_summary(const soak_result *result)
{
    const uint64_t *seen = result->seen;
    printf("%" PRIu64 " TTIs in %" PRIu64 " episodes: %" PRIu64 " UEs, %" PRIu64
           " reconfigurations, %" PRIu64 " reports, %" PRIu64 " grants checked\n",
           result->ttis, result->episodes, result->ues, result->reconfigurations, result->reports,
           result->grants);
    printf("bytes under the library's HARQ: %" PRIu64 " granted = %" PRIu64 " delivered + %" PRIu64
           " out of attempts + %" PRIu64 " given up sooner\n",
           result->granted_bytes, result->delivered_bytes, result->exhausted_bytes,
           result->abandoned_bytes);
    printf("longest wait of a UE that could be served: %u subframes\n", result->longest_wait);
    print_counts("formats 1A, 1, 1B-2D", &seen[SEEN_FORMAT], SEEN_SCHEME - SEEN_FORMAT);
    print_counts("schemes", &seen[SEEN_SCHEME], SEEN_LAYERS - SEEN_SCHEME);
    print_counts("layers 1-8", &seen[SEEN_LAYERS], SEEN_TDD - SEEN_LAYERS);
    print_counts("TDD 0-6", &seen[SEEN_TDD], SEEN_RETRANSMISSION - SEEN_TDD);
    static const char *const others[] = {"retransmissions",
                                         "256QAM",
                                         "paired",
                                         "reported PMIs",
                                         "SCells",
                                         "MBSFN subframes",
                                         "RE-mapping sets 2-4",
                                         "refused",
                                         "amended",
                                         "late",
                                         "bars on RBGs",
                                         "handovers",
                                         "ue-CategoryDL",
                                         "crowds"};
    for (uint32_t i = 0; i < COUNT_OF(others); i++) {
        print_counts(others[i], &seen[SEEN_RETRANSMISSION + i], 1);
    }
    print_counts("type 1, 2, distributed", &seen[SEEN_SMALL], SOAK_SMALL_KINDS);
    print_counts("  as retransmissions", &seen[SEEN_SMALL_RESENT], SOAK_SMALL_KINDS);
    static const char *const features[] = {"  refused",
                                           "  amended",
                                           "  in a second run",
                                           "  resent once forbidden",
                                           "16 slices",
                                           "slices removed",
                                           "grants of two slices",
                                           "moved, then taken back",
                                           "excused by a share",
                                           "excused by a rate",
                                           "grants in DRX",
                                           "DRX events",
                                           "wild weights",
                                           "UEs' notices balanced",
                                           "rows compared",
                                           "the host's assignments"};
    for (uint32_t i = 0; i < COUNT_OF(features); i++) {
        print_counts(features[i], &seen[SEEN_SMALL_REFUSED + i], 1);
    }
    print_counts("raw: PUSCH, 2-5, 1a, 1b", &seen[SEEN_RAW_ANSWER], SOAK_SIGHTS - SEEN_RAW_ANSWER);
}

static bool print_finding(const char *name, const soak_finding *finding)
{
    if (finding->episodes > 0) {
        printf("%s in %" PRIu64 " episodes; `make soak TTIS=1 SEED=%" PRIu64 "` shows\n    %s\n",
               name, finding->episodes, finding->seed, finding->text);
    }
    return finding->episodes > 0;
}

static uint32_t print_findings(const soak_result *result)
{
    static const char *const names[SOAK_FAULTS] = {
        [SOAK_ILLEGAL_GRANT] = "an illegal grant",
        [SOAK_CALL_REFUSED] = "a refused call",
        [SOAK_BYTES_DOUBLED] = "doubled bytes",
        [SOAK_BYTES_LOST] = "lost bytes",
        [SOAK_FEEDBACK] = "mistaken feedback",
        [SOAK_STARVED] = "a starved UE",
        [SOAK_NOT_DRAINED] = "bytes that never left",
        [SOAK_MEMORY] = "a leak",
        [SOAK_POOR_SERVICE] = "poor service",
        [SOAK_OVER_RATE] = "a maximum rate passed",
        [SOAK_OVER_SHARE] = "a maximum share passed",
        [SOAK_SLICE_COUNTERS] = "wrong slice counters",
        [SOAK_POLICY_CALLS] = "a misinformed policy",
        [SOAK_STALE_ROW] = "a stale candidate",
    };
    uint32_t count = 0;
    for (uint32_t fault = 0; fault < SOAK_FAULTS; fault++) {
        count += print_finding(names[fault], &result->faults[fault]);
    }
    for (uint32_t cause = 0; cause < CHECKER_CAUSES; cause++) {
        count += print_finding(checker_cause_name(cause), &result->illegal[cause]);
    }
    for (uint32_t fault = 0; fault < SERVICE_FAULTS; fault++) {
        count += print_finding(service_fault_name(fault), &result->poor_service[fault]);
    }
    return count;
}

START_TEST(no_grant_is_illegal_no_byte_lost_and_no_ue_starved)
{
    static soak_result result;
    const uint64_t ttis = setting("SOAK_TTIS", SLICE_TTIS);
    uint64_t seed = setting("SOAK_SEED", 1);
    do {
        soak_episode(seed++, &result);
    } while (result.ttis < ttis);
    if (getenv("SOAK_TTIS")) {
        print_summary(&result);
    }
    const uint32_t n_findings = print_findings(&result);
    (void)fflush(stdout);
    ck_assert_uint_eq(n_findings, 0);
    ck_assert_uint_gt(result.grants, 0);
    for (uint32_t sight = 0; sight < SOAK_SIGHTS && ttis >= TTIS_THAT_MEET_EVERYTHING; sight++) {
        ck_assert_msg(result.seen[sight] > 0, "a count in the summary is 0");
    }
}
END_TEST

START_TEST(the_same_holds_in_a_crowd_of_4096_ues)
{
    static soak_result result;
    soak_episode(3 * SOAK_SEEDS_PER_CROWD, &result);
    const uint32_t n_findings = print_findings(&result);
    (void)fflush(stdout);
    ck_assert_uint_eq(n_findings, 0);
    ck_assert(result.ues >= SOAK_MAX_UES && result.grants > 0);
}
END_TEST

static void print_samples(const soak_result *result, const soak_sample *samples)
{
    printf("%" PRIu64 " corrupt reports, %" PRIu64 " skipped subframes\n", result->corrupt_reports,
           result->skipped);
    printf("tenth  allocated     needed   resident\n");
    for (int i = 0; i < SOAK_SAMPLES; i++) {
        printf("%5d %10ld %10ld %10ld\n", i + 1, samples[i].allocated, samples[i].needed,
               samples[i].resident);
    }
}

START_TEST(one_enb_lives_long_in_flat_memory)
{
    static soak_result result;
    soak_sample samples[SOAK_SAMPLES] = {0};
    const uint64_t ttis = setting("SOAK_LIFE_TTIS", LONG_LIFE_SLICE_TTIS);
    soak_long_life(setting("SOAK_SEED", LONG_LIFE_SEED), ttis, &result, samples);
    if (getenv("SOAK_LIFE_TTIS")) {
        print_summary(&result);
        print_samples(&result, samples);
    }
    const uint32_t n_findings = print_findings(&result);
    (void)fflush(stdout);
    ck_assert_uint_eq(n_findings, 0);
    ck_assert(result.ues > 8 && result.reconfigurations > 0 && result.grants > 0);
    ck_assert(result.corrupt_reports > 0 && result.skipped > 0);
    for (int i = 0; i < SOAK_SAMPLES; i++) {
        ck_assert_int_eq(samples[i].allocated, samples[i].needed);
        /* The first tenth of a short run does not yet touch all of the test's own memory. */
        if (ttis >= TTIS_THAT_MEET_EVERYTHING) {
            ck_assert_int_le(samples[i].resident, samples[0].resident + RESIDENT_SLACK);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    if (!getenv("SOAK_LIFE_TTIS")) {
        tcase_add_test(tests, no_grant_is_illegal_no_byte_lost_and_no_ue_starved);
    }
    if (!getenv("SOAK_TTIS") && !getenv("SOAK_LIFE_TTIS")) {
        tcase_add_test(tests, the_same_holds_in_a_crowd_of_4096_ues);
    }
    if (!getenv("SOAK_TTIS")) {
        tcase_add_test(tests, one_enb_lives_long_in_flat_memory);
    }
}
