/* Slices and maximum bit rates in closed loop. Both are judged over every second of a run, from the
 * grants and from what the UEs decoded, and not from the library's counters. */
#include "scenario/text.h"
#include "sim/simulated.h"
#include "support/suite.h"

#include <math.h>
#include <stdlib.h>

enum {
    SECOND = 1000,
    MEASURED_MS = 1600,
    HARQ_PROCESSES = 16
};

#define TIMES "warmup_s: 0.2\nduration_s: 1.6\n"
#define CELL(prbs) "cells: [{dl-Bandwidth: " #prbs ", antennaPortsCount: 2}]\n"
#define PROFILE                                                                                    \
    "profiles:\n"                                                                                  \
    "  p: {transmissionMode: 2, simultaneousAckNackAndCQI: true, stagger: 20,\n"                   \
    "      cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 17}, channel: {snr_db: 14}}\n"
#define SLICES(list) "scheduler: {slices: [" list "]}\nues:\n"
#define UES(rnti, keys) "  - {rnti: " #rnti ", profile: p, " keys "}\n"

/* Running totals, by subframes since the warm-up. */
typedef struct ledger {
    double offered[MEASURED_MS + 1];
    double used[SIM_SLICE_IDS][MEASURED_MS + 1];
} ledger;

/* What each block of a UE's HARQ processes held when it was new. */
typedef ltecsi_contents held_blocks[2][HARQ_PROCESSES][LTECSI_MAX_CODEWORDS];

/* Splits the grant's PRBs between slices as its bytes are split between their bearers. */
static void add_grant(const terminal *ue, const ltecsi_grant *grant, held_blocks held,
                      double prbs[SIM_SLICE_IDS])
{
    ltecsi_contents *blocks = held[grant->transmission.cell][grant->dci.harq_process];
    double bytes[SIM_SLICE_IDS] = {0}, total = 0;
    for (int b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
        if (grant->contents[b].attempt == 1) {
            blocks[b] = grant->contents[b];
        }
        for (uint32_t i = 0; grant->contents[b].attempt > 0 && i < ue->n_bearers; i++) {
            const double part = blocks[b].bearer_bytes[LTECSI_FIRST_DATA_BEARER + i];
            bytes[terminal_bearer_slice(ue, i)] += part;
            total += part;
        }
    }
    for (int id = 0; id < SIM_SLICE_IDS; id++) {
        prbs[id] += grant->transmission.n_prbs * bytes[id] / total;
    }
}

static ledger *run_and_count(simulation *run)
{
    ledger *sums = calloc(1, sizeof *sums);
    held_blocks *held = calloc(run->n_ues, sizeof *held);
    while (run->tti < run->end) {
        simulated_step(run);
        double offered = 0, prbs[SIM_SLICE_IDS] = {0};
        for (uint32_t c = 0; c < run->setup->n_cells; c++) {
            const struct simulated_cell *cell = &run->cells[c];
            offered += cell->schedule.cfi > 0 ? run->setup->cells[c].n_prbs : 0;
            for (uint32_t g = 0; g < cell->schedule.n_grants; g++) {
                const terminal *ue = cell->receptions[g].ue;
                add_grant(ue, &cell->schedule.grants[g], held[ue - run->ues], prbs);
            }
        }
        const ltecsi_tti ms = run->tti - run->start;
        for (int id = 0; ms > 0 && id < SIM_SLICE_IDS; id++) {
            sums->offered[ms] = sums->offered[ms - 1] + offered;
            sums->used[id][ms] = sums->used[id][ms - 1] + prbs[id];
        }
    }
    free(held);
    simulated_finish(run);
    return sums;
}

static double percent_between(const ledger *sums, uint32_t id, int from, int to)
{
    return 100 * (sums->used[id][to] - sums->used[id][from]) /
           (sums->offered[to] - sums->offered[from]);
}

/* `percents` goes by id, and NAN leaves a slice unjudged. The summary must agree with the air. */
static void expect_shares(const char *name, const char *text, const double percents[SIM_SLICE_IDS])
{
    simulation *run = simulated_text(TIMES PROFILE "%s", text);
    ledger *sums = run_and_count(run);
    for (uint32_t id = 0; id <= run->setup->policy.n_slices; id++) {
        double least = 100, most = 0;
        for (int ms = SECOND; ms <= MEASURED_MS; ms++) {
            least = fmin(least, percent_between(sums, id, ms - SECOND, ms));
            most = fmax(most, percent_between(sums, id, ms - SECOND, ms));
        }
        ck_assert_msg(isnan(percents[id]) ||
                          (least >= percents[id] - 2 && most <= percents[id] + 2),
                      "%s: slice %u has %.1f%% to %.1f%% of a second, not %g%%", name, id, least,
                      most, percents[id]);
    }
    slice_summary slices[SIM_SLICE_IDS];
    const uint32_t count = summary_of_slices(run, slices);
    /* The library splits a grant between slices by RBGs, and add_grant() by bytes. */
    const bool shares_grants = __builtin_popcount(terminal_slices(run->ues)) > 1;
    for (const slice_summary *of = slices; of < slices + count; of++) {
        ck_assert_double_eq_tol(100 * of->prb_share,
                                percent_between(sums, of->slice.id, 0, MEASURED_MS),
                                shares_grants ? 2 : 0.1);
    }
    free(sums);
    simulated_free(run);
}

#define A70_B30 SLICES("{name: a, min_percent: 70}, {name: b, min_percent: 30}")
#define ONE_IN_A_FIVE_IN_B UES(1, "slice: a") UES(10, "slice: b, count: 5")
#define IDLE "traffic: {model: idle}"

static const struct {
    const char *name, *text;
    double percents[SIM_SLICE_IDS]; /* the first is for what is in no slice */
} cases[] = {
    {"1 UE beside 200",
     CELL(25) A70_B30 UES(1, "slice: a") UES(10, "slice: b, count: 200"),
     {0, 70, 30}},
    {"200 UEs beside 1",
     CELL(25) A70_B30 UES(1, "slice: b") UES(10, "slice: a, count: 200"),
     {0, 70, 30}},
    {"equal shares without minimums",
     CELL(25) SLICES("{name: a}, {name: b}") ONE_IN_A_FIVE_IN_B UES(20, "count: 9"),
     {33.3, 33.3, 33.3}},
    {"a weak slice",
     CELL(50) A70_B30 UES(1, "slice: a, count: 2, channel: {snr_db: 0}")
         UES(10, "slice: b, count: 5, channel: {snr_db: 25}"),
     {0, 70, 30}},
    {"dedicated PRBs stay idle",
     CELL(50) SLICES("{name: a, dedicated_percent: 25, min_percent: 60}") UES(1, "slice: a, " IDLE)
         UES(10, "count: 5"),
     {75, 0}},
    {"dedicated PRBs of a slice without UEs",
     CELL(100) SLICES("{name: a, dedicated_percent: 12.5}") UES(10, "count: 1"),
     {87.5, 0}},
    {"an unused minimum is lent",
     CELL(50) A70_B30 UES(1, "slice: a, " IDLE) UES(10, "slice: b, count: 5"),
     {0, 0, 100}},
    {"a maximum in an idle cell",
     CELL(50) SLICES("{name: a, max_percent: 35}") UES(1, "slice: a, count: 3"),
     {0, 35}},
    {"a maximum below one RBG",
     CELL(15) SLICES("{name: a, max_percent: 4.5}") UES(1, "slice: a") UES(10, "count: 2"),
     {95.5, 4.5}},
    {"four policies",
     CELL(50) SLICES("{name: a, min_percent: 10, policy: max-throughput},"
                     "{name: b, min_percent: 20, policy: round-robin},"
                     "{name: c, min_percent: 30, policy: qos}, {name: d, min_percent: 40}")
         UES(1, "slice: a, count: 4") UES(10, "slice: b, count: 4")
             UES(20, "slice: c, count: 4, traffic: {guaranteed_kbps: 20000}")
                 UES(30, "slice: d, count: 4"),
     {0, 10, 20, 30, 40}},
    {"two bearers of one UE",
     CELL(25) A70_B30 UES(1, "slice: a, traffic: [{}, {slice: b, priority: 1}]"),
     {0, 70, 30}},
    {"a bearer of each UE",
     CELL(50) SLICES("{name: a, max_percent: 20}") UES(1, "count: 6, traffic: [{slice: a}, {}]"),
     {80, 20}},
    {"a bearer of a lone UE",
     CELL(50) SLICES("{name: a, max_percent: 20}") UES(1, "traffic: [{slice: a}, {}]"),
     {80, 20}},
    {"a bearer of each UE, with many retransmissions",
     CELL(50) SLICES("{name: a, min_percent: 20}, {name: b, min_percent: 80}")
         UES(1, "count: 6, traffic: [{slice: a}, {slice: b}], feedback: {harq_loss: 0.2}"),
     {0, 20, 80}},
    {"a limited bearer of each UE, with many retransmissions",
     CELL(50) SLICES("{name: a, max_percent: 20}")
         UES(1, "count: 6, traffic: [{slice: a}, {}], feedback: {harq_loss: 0.2}"),
     {80, 20}},
    {"TDD",
     "cells: [{dl-Bandwidth: 50, antennaPortsCount: 2,\n"
     "         tdd-Config: {subframeAssignment: 1, specialSubframePatterns: 7}}]\n" A70_B30 UES(
         1, "slice: a, stagger: 1, cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 8}")
         UES(10, "slice: b, count: 5, stagger: 1, cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 8}"),
     {0, 70, 30}},
    {"aggregation",
     "cells: [{dl-Bandwidth: 25, antennaPortsCount: 2}, {dl-Bandwidth: 50, antennaPortsCount: 2}]\n"
     "anchors: [&scell [{sCellIndex: 1, cell: 1, transmissionMode: 2,\n"
     "                   cqi-ReportModeAperiodic: rm30}]]\n" A70_B30 UES(
         1, "slice: a, sCells: *scell, cqi-ReportModeAperiodic: rm30")
         UES(10, "slice: b, count: 5, sCells: *scell, cqi-ReportModeAperiodic: rm30"),
     {0, 70, 30}},
    {"6 PRBs", CELL(6) A70_B30 ONE_IN_A_FIVE_IN_B, {0, 70, 30}},
    {"fixed bands lend nothing",
     "fixed_slice_bands: true\n" CELL(100) SLICES("{name: a, min_percent: 60}, {name: b}")
         UES(1, "slice: a, " IDLE) UES(10, "slice: b, count: 3") UES(20, "count: 2"),
     {20, 0, 20}},
    {"a UE has the fixed bands of all its bearers",
     "fixed_slice_bands: true\n" CELL(100)
         SLICES("{name: a, min_percent: 60}, {name: b}, {name: c}")
             UES(1, "traffic: [{slice: b}, {slice: c, model: idle}]") UES(2, "slice: a, " IDLE),
     {0, 0, 40, 0}},
};

START_TEST(the_shares_hold_over_every_second)
{
    expect_shares(cases[_i].name, cases[_i].text, cases[_i].percents);
}
END_TEST

/* The minimums are 2.5%, 3% and so on up to 10%, which makes 100%. */
START_TEST(sixteen_slices_get_their_shares)
{
    char storage[3072];
    text_buffer text = text_begin(storage, sizeof storage);
    double percents[SIM_SLICE_IDS] = {0};
    text_add(&text, CELL(50) "scheduler:\n  slices:\n");
    for (int id = 1; id <= LTECSI_MAX_SLICES; id++) {
        percents[id] = 2 + id / 2.0;
        text_add(&text, "    - {name: s%d, min_percent: %g}\n", id, percents[id]);
    }
    text_add(&text, "ues:\n");
    for (int id = 1; id <= LTECSI_MAX_SLICES; id++) {
        text_add(&text, "  - {rnti: %d, profile: p, slice: s%d, count: %d}\n", 10 * id, id,
                 1 + id % 3);
    }
    expect_shares("16 slices", storage, percents);
}
END_TEST

START_TEST(each_slice_follows_its_own_policy)
{
    simulation *run = simulated_text(
        TIMES PROFILE CELL(25) "scheduler:\n  policy: max-throughput\n"
                               "  slices: [{name: a}, {name: b, policy: round-robin}]\nues:\n%s",
        UES(1, "slice: a, channel: {model: static, snr_db: 20}")
            UES(2, "slice: a, channel: {model: static, snr_db: 3}")
                UES(3, "slice: b, channel: {model: static, snr_db: 20}")
                    UES(4, "slice: b, channel: {model: static, snr_db: 3}"));
    simulated_finish(run);
    const double expected[] = {0.5, 0, 0.25, 0.25};
    for (int i = 0; i < 4; i++) {
        ck_assert_double_eq_tol(run->ues[i].downlink.prbs / (25.0 * MEASURED_MS), expected[i],
                                0.03);
    }
    simulated_free(run);
}
END_TEST

static const struct {
    const char *keys;
    uint32_t bearers; /* of the first UE, as bits */
    double kbps;      /* of their sum */
} limits[] = {
    {"traffic: {max_kbps: 64}", 1, 64},
    {"traffic: {max_kbps: 3000}", 1, 3000},
    {"traffic: [{max_kbps: 500, priority: 1}, {}]", 1, 500},
    {"traffic: {model: bursts, rate_kbps: 4000, max_kbps: 1000}", 1, 1000},
    {"max_kbps: 2000, traffic: [{}, {}]", 3, 2000},
    {"max_kbps: 1000, traffic: [{guaranteed_kbps: 500, max_kbps: 1500}, {}]", 1, 1500},
    {"max_kbps: 1000, traffic: [{guaranteed_kbps: 500, max_kbps: 1500}, {}]", 2, 1000},
    {"max_kbps: 2000, slice: a, traffic: [{}, {slice: b}]", 3, 2000},
};
static const char *const policies[] = {"proportional-fair", "round-robin", "max-throughput", "qos"};

/* The limited UE has the best channel, so every policy would give it more. */
START_TEST(a_maximum_rate_holds_over_every_second)
{
    const size_t row = _i / COUNT_OF(policies);
    const char *policy_name = policies[_i % COUNT_OF(policies)];
    simulation *run = simulated_text(
        TIMES PROFILE
            CELL(25) "scheduler: {policy: %s, slices: [{name: a}, {name: b}]}\nues:\n" UES(
                1, "channel: {model: static, snr_db: 22}, %s")
                UES(2, "channel: {model: static, snr_db: 8}"),
        policy_name, limits[row].keys);
    double kbits[MEASURED_MS + 1] = {0};
    while (run->tti < run->end) {
        simulated_step(run);
        for (uint32_t i = 0; run->tti > run->start && i < run->ues->n_bearers; i++) {
            const double bytes = (double)run->ues->bearers[i].counters.delivered_bytes;
            kbits[run->tti - run->start] += limits[row].bearers >> i & 1 ? 8e-3 * bytes : 0;
        }
    }
    simulated_finish(run);
    double least = INFINITY, most = 0;
    for (int ms = SECOND; ms <= MEASURED_MS; ms++) {
        least = fmin(least, kbits[ms] - kbits[ms - SECOND]);
        most = fmax(most, kbits[ms] - kbits[ms - SECOND]);
    }
    ck_assert_msg(least >= 0.95 * limits[row].kbps && most <= 1.05 * limits[row].kbps,
                  "%s under %s: %.0f to %.0f kbit/s", limits[row].keys, policy_name, least, most);
    /* What the limit leaves goes to the other UE. */
    ck_assert_double_ge(summary_of(run).downlink.prbs / (25.0 * MEASURED_MS), 0.97);
    simulated_free(run);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_shares_hold_over_every_second, 0, COUNT_OF(cases));
    tcase_add_test(tests, sixteen_slices_get_their_shares);
    tcase_add_test(tests, each_slice_follows_its_own_policy);
    tcase_add_loop_test(tests, a_maximum_rate_holds_over_every_second, 0,
                        COUNT_OF(limits) * COUNT_OF(policies));
}
