/* One UE lies about a bad channel, on which its blocks really fail. The others keep their share. */
#include "sched/rig.h"

enum {
    LIAR = 100,
    HONEST_CQI = 9,
    LIARS_REAL_CQI = 3,
    REPORT_PERIOD = 5,
    WARM_UP = 500,
    MEASURED = 2000
};

typedef enum lie {
    CLAIMS_15,
    SENDS_GARBAGE,
    SWINGS, /* between CQI 1 and 15, which makes every other report look like a peak */
    CLAIMS_15_AND_DECODES_NOTHING,
    CLAIMS_15_AND_NEVER_ANSWERS,
    CLAIMS_15_AND_FAILS_BY_TURNS, /* so that new blocks always ride beside retransmissions */
    LIES
} lie;

static lie told;

/* A block gets through if its attempts together have the REs that the real CQI asks for. */
static bool answer_by_channel(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    const ltecsi_transmission *sent = &grant->transmission;
    const bool liar = sent->rnti == LIAR;
    ltecsi_cqi_entry real;
    (void)ltecsi_cqi_lookup(1, liar ? LIARS_REAL_CQI : HONEST_CQI, &real);
    for (int i = 0; i < LTECSI_MAX_CODEWORDS; i++) {
        const double room =
            (double)real.efficiency * sent->n_res * grant->contents[i].attempt / sent->layers;
        const bool deaf = liar && told == CLAIMS_15_AND_DECODES_NOTHING;
        results[i] = !deaf && sent->blocks[i].tbs_bits <= room ? LTECSI_HARQ_ACK : LTECSI_HARQ_NACK;
    }
    if (liar && told == CLAIMS_15_AND_FAILS_BY_TURNS) {
        const ltecsi_contents *blocks = grant->contents;
        results[0] = blocks[0].attempt == 1 ? LTECSI_HARQ_NACK : LTECSI_HARQ_ACK;
        results[1] =
            blocks[1].attempt == 1 && blocks[0].attempt > 1 ? LTECSI_HARQ_NACK : LTECSI_HARQ_ACK;
    }
    return !liar || told != CLAIMS_15_AND_NEVER_ANSWERS;
}

static void send_garbage(rig *host, uint64_t *random)
{
    ltecsi_expectation due;
    (void)ltecsi_csi_expect(host->enb, LIAR, host->tti, NULL, &due);
    const uint8_t bytes[] = {random_below(random, 256), random_below(random, 256)};
    const ltecsi_indication garbage = {LIAR, host->tti, .cqi = {bytes, due.cqi_bits}};
    if (due.n_reports > 0 && ltecsi_csi_receive(host->enb, &garbage, NULL) != LTECSI_OK) {
        (void)ltecsi_csi_missed(host->enb, LIAR, host->tti, NULL);
    }
}

static void send_reports(rig *host, int n_honest, uint64_t *random)
{
    if (told == SENDS_GARBAGE) {
        send_garbage(host, random);
    }
    if (host->tti % REPORT_PERIOD != 0) {
        return;
    }
    const bool low = told == SWINGS && host->tti / (4 * REPORT_PERIOD) % 2 == 0;
    const ltecsi_report claimed = low ? rig_precoded(1, 1, 0) : rig_precoded(2, 15, 0);
    const ltecsi_report honest = rig_precoded(1, HONEST_CQI, 0);
    for (int rnti = LIAR + (told == SENDS_GARBAGE); rnti <= LIAR + n_honest; rnti++) {
        if (ltecsi_csi_submit(host->enb, rnti, host->tti, rnti == LIAR ? &claimed : &honest)) {
            ck_abort_msg("a report was refused");
        }
    }
}

/* The least that an honest UE gets, as a part of an equal share of the PRBs. */
static double least_share(ltecsi_sched_options options, ltecsi_adapter adapter, int n_honest)
{
    rig *host = rig_start(air_fdd(25, 2), options);
    ck_ok(ltecsi_link_configure(host->enb, &(ltecsi_link_options){.adapter = adapter}, NULL));
    host->answer = answer_by_channel;
    for (int rnti = LIAR; rnti <= LIAR + n_honest; rnti++) {
        ltecsi_ue_config ue = rig_ue(rnti, 4);
        ue.pcell.processes[0].periodic = air_periodic(2, 322);
        rig_add(host, ue, -1, LTECSI_FULL_BUFFER);
    }
    uint64_t random = 1;
    uint64_t prbs[8] = {0};
    for (int tti = 0; tti < WARM_UP + MEASURED; tti++) {
        send_reports(host, n_honest, &random);
        const ltecsi_schedule *schedule = rig_step(host);
        for (uint32_t i = 0; i < schedule->n_grants && tti >= WARM_UP; i++) {
            const ltecsi_transmission *sent = &schedule->grants[i].transmission;
            prbs[sent->rnti - LIAR] += sent->n_prbs;
        }
    }
    ck_assert_uint_gt(rig_counters(host, LIAR).retransmitted_blocks, 0);
    uint64_t least = UINT64_MAX;
    for (int i = 1; i <= n_honest; i++) {
        least = prbs[i] < least ? prbs[i] : least;
    }
    return (double)least * (n_honest + 1) / (25 * MEASURED);
}

static void require_half_a_share(ltecsi_policy policy, ltecsi_adapter adapter, int n_honest)
{
    for (int attempts = 4; attempts <= 8; attempts += 4) {
        const ltecsi_sched_options options = {.policy = policy, .max_transmissions = attempts};
        const double share = least_share(options, adapter, n_honest);
        ck_assert_msg(share >= 0.5, "%s, %s, %d attempts: one of %d honest UEs has %.2f of a share",
                      ltecsi_policy_name(policy), ltecsi_adapter_name(adapter), attempts, n_honest,
                      share);
    }
}

START_TEST(a_liar_cannot_starve_the_others)
{
    static const ltecsi_policy fair[] = {LTECSI_POLICY_PROPORTIONAL_FAIR, LTECSI_POLICY_ROUND_ROBIN,
                                         LTECSI_POLICY_QOS};
    told = _i;
    for (size_t i = 0; i < COUNT_OF(fair); i++) {
        for (int adapter = LTECSI_ADAPTER_OUTER_LOOP; adapter <= LTECSI_ADAPTER_TRACKER;
             adapter++) {
            require_half_a_share(fair[i], adapter, 1);
            require_half_a_share(fair[i], adapter, 4);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_liar_cannot_starve_the_others, 0, LIES);
}
