/* The checker accepts legal grants of less than whole RBGs, and each of its rules on them can fail.
 * The cell has 50 PRBs in RBGs of 3. */
#include "ltecsi/tables.h"
#include "sim/checker_trial.h"

static const scene one = {0};
static const scene two = {.n_ues = 2, .bytes = 200};
static const scene beamformed = {.mode = 8, .rank = 1};

static ltecsi_dci type_1(uint8_t subset, uint32_t bitmap)
{
    return (ltecsi_dci){LTECSI_DCI_1, .allocation = LTECSI_ALLOCATION_TYPE_1, .rbg_subset = subset,
                        .rbgs = bitmap};
}

static ltecsi_dci localized(uint8_t first, uint8_t count)
{
    return (ltecsi_dci){LTECSI_DCI_1A, .first_prb = first, .n_prbs = count};
}

/* VRB 0 is on PRB 0 and then 27, and VRB 2 the other way round. VRB 1 is on 12 and then 39. */
static ltecsi_dci distributed(uint8_t first, uint8_t count)
{
    return (ltecsi_dci){LTECSI_DCI_1A, .allocation = LTECSI_ALLOCATION_DISTRIBUTED,
                        .first_prb = first, .n_prbs = count};
}

static void allow_small_grants(trial *t, ltecsi_sched_options options)
{
    options.small_grants = true;
    checker_configure(t->check, &options);
}

/* Moves a grant of one block to the format and allocation of `to`, which is `n_prbs` in `rbgs`, and
 * makes the block fit. Every PRB of the subframe must have as many REs. */
static void narrow(trial *t, uint32_t n, ltecsi_dci to, uint32_t n_prbs, uint32_t rbgs)
{
    enum {
        MCS = 9
    };
    ltecsi_grant *grant = &t->grant[n];
    ltecsi_transmission *sent = &grant->transmission;
    grant->dci.format = sent->format = to.format;
    grant->dci.allocation = to.allocation;
    grant->dci.rbg_subset = to.rbg_subset;
    grant->dci.rbgs = to.rbgs;
    grant->dci.first_prb = to.first_prb;
    grant->dci.n_prbs = to.n_prbs;
    grant->rbgs = rbgs;
    sent->n_res = sent->n_res / sent->n_prbs * n_prbs;
    sent->n_prbs = n_prbs;
    grant->dci.blocks[0].mcs = sent->blocks[0].mcs = MCS;
    sent->blocks[0].modulation_order = 2;
    sent->blocks[0].tbs_bits = ltecsi_tbs(MCS, n_prbs, 1);
    grant->contents[0] = (ltecsi_contents){.attempt = 1, .bytes = 8, .bearer_bytes[RIG_BEARER] = 8};
    trial_repack(t);
    allow_small_grants(t, (ltecsi_sched_options){0});
}

static void assert_legal(trial *t)
{
    ck_assert_msg(checker_schedule(t->check, &t->subframe, &t->schedule) == 0, "%s",
                  checker_get_findings(t->check)->first);
}

START_TEST(grants_may_share_an_rbg_but_no_prb_in_a_slot)
{
    trial *legal = trial_begin(&two);
    narrow(legal, 0, type_1(1, 0x5), 2, 0x2);
    narrow(legal, 1, localized(4, 1), 1, 0x2);
    assert_legal(legal);

    legal = trial_begin(&two);
    narrow(legal, 0, distributed(0, 1), 1, 0x201);
    narrow(legal, 1, distributed(2, 1), 1, 0x201);
    assert_legal(legal);

    CAUGHT(two, PRB_OVERLAP, "PRB 5 in slot 0", narrow(t, 0, type_1(1, 0x5), 2, 0x2);
           narrow(t, 1, localized(4, 2), 2, 0x2));
    CAUGHT(two, PRB_OVERLAP, "PRB 39 in slot 1", narrow(t, 0, distributed(1, 1), 1, 0x2010);
           narrow(t, 1, localized(39, 1), 1, 0x2000));
}
END_TEST

static void forbid_small_grants(trial *t)
{
    checker_configure(t->check, &(ltecsi_sched_options){0});
}

START_TEST(only_a_host_that_asked_gets_them)
{
    trial *legal = trial_begin(&one);
    narrow(legal, 0, localized(45, 5), 5, 0x18000);
    forbid_small_grants(legal);
    assert_legal(legal);

    CAUGHT(one, ALLOCATION, "without small_grants", narrow(t, 0, localized(46, 4), 4, 0x18000);
           forbid_small_grants(t));
    /* These two fill whole RBGs, but a host that knows only type 0 would send the wrong DCI. */
    CAUGHT(one, ALLOCATION, "without small_grants", narrow(t, 0, type_1(0, 0x7), 3, 0x1);
           forbid_small_grants(t));
    CAUGHT(one, ALLOCATION, "without small_grants", narrow(t, 0, distributed(0, 12), 12, 0x2211);
           forbid_small_grants(t));
}
END_TEST

START_TEST(the_grant_must_agree_with_its_dci_in_both_slots)
{
    CAUGHT(one, ALLOCATION, "but PRBs in 0x201", narrow(t, 0, distributed(0, 1), 1, 0x1));
    CAUGHT(one, ALLOCATION, "is 1 PRBs, not 2", narrow(t, 0, distributed(0, 1), 2, 0x201));
    CAUGHT(one, RESERVED_PRB, "0x200", narrow(t, 0, distributed(0, 1), 1, 0x201);
           t->subframe.reserved_prbs[0] = UINT64_C(1) << 28);
    CAUGHT(one, RESERVED_PRB, "barred", narrow(t, 0, distributed(0, 1), 1, 0x201);
           checker_bar_rbgs(t->check, AIR_RNTI, 0, 0x200));
    CAUGHT(one, DCI_BITS, "kind of allocation", narrow(t, 0, distributed(0, 1), 1, 0x201);
           t->dci->allocation = LTECSI_ALLOCATION_DISTRIBUTED_GAP_2);
    CAUGHT(one, DCI_BITS, "kind of allocation", narrow(t, 0, type_1(0, 1), 1, 0x1);
           t->dci->allocation = LTECSI_ALLOCATION_TYPE_1_SHIFTED);
    CAUGHT(one, DCI_BITS, "RBG subset", narrow(t, 0, type_1(0, 1), 1, 0x1); t->dci->rbg_subset = 1);
}
END_TEST

/* With host_harq there are no bits, so the fields can hold what could not be packed. */
START_TEST(the_allocation_must_be_one_that_the_standard_has)
{
    const struct {
        uint8_t cell_prbs;
        ltecsi_dci dci;
        const char *phrase;
    } cases[] = {
        {6, type_1(0, 1), "no allocation type 1"},
        {50, type_1(3, 1), "no such subset"},
        {50, type_1(0, 1 << 14), "no bitmap so long"},
        {50, localized(49, 2), "past the last PRB"},
        {50, distributed(0, 17), "at most 16"},
        {50, distributed(45, 2), "past the last distributed"},
        {25, {.n_prbs = 1, .allocation = LTECSI_ALLOCATION_DISTRIBUTED_GAP_2}, "no second gap"},
        {50, {LTECSI_DCI_1, .n_prbs = 1, .allocation = LTECSI_ALLOCATION_DISTRIBUTED}, "such kind"},
        {50, {LTECSI_DCI_1A, .rbgs = 1, .allocation = LTECSI_ALLOCATION_TYPE_1}, "such kind"},
        {50, {LTECSI_DCI_1, .rbgs = 1 << 17}, "past the last RBG"},
    };
    const scene hosts = {.cell.n_prbs = cases[_i].cell_prbs, .options.host_harq = true};
    CAUGHT(hosts, ALLOCATION, cases[_i].phrase, allow_small_grants(t, hosts.options);
           *t->dci = cases[_i].dci);
}
END_TEST

/* VRB 43 is on PRB 49 and then 22. In subframe 0, PRBs 22 to 27 lose
 * 24 of their 144 REs in the first slot and 44 in the second. */
START_TEST(the_res_and_the_code_rate_are_those_of_each_slot)
{
    CAUGHT(one, RESOURCE_ELEMENTS, "have 100 REs", narrow(t, 0, distributed(43, 1), 1, 0x10080);
           trial_move(t, 10));
    CAUGHT(one, CODE_RATE, "160 bits with CRCs in 152",
           narrow(t, 0, distributed(43, 1), 1, 0x10080);
           trial_move(t, 10); t->schedule.cfi = 3;);
    CAUGHT(one, RESOURCE_ELEMENTS, "have 120 REs", narrow(t, 0, distributed(2, 1), 1, 0x201);
           trial_move(t, 10));
}
END_TEST

static void send_on_one_prb(trial *t, uint8_t mcs, uint32_t tbs_bits)
{
    narrow(t, 0, localized(0, 1), 1, 0x1);
    t->dci->blocks[0].mcs = t->sent->blocks[0].mcs = mcs;
    t->sent->blocks[0].tbs_bits = tbs_bits;
    t->grant->contents[0].bytes = t->grant->contents[0].bearer_bytes[RIG_BEARER] = tbs_bits / 8;
    trial_repack(t);
}

/* The sizes are those of TS 36.213 Table 7.1.7.2.1-1. */
START_TEST(a_new_block_has_at_least_four_bytes)
{
    trial *legal = trial_begin(&one);
    send_on_one_prb(legal, 2, 32);
    assert_legal(legal);
    CAUGHT(one, CONTENTS, "24 bits is too small", send_on_one_prb(t, 1, 24));
}
END_TEST

static uint64_t faults_on_prb(uint8_t prb_in_rbg_7)
{
    trial *t = trial_begin(&beamformed);
    ltecsi_dci dci = type_1(1, 1U << (6 + prb_in_rbg_7));
    dci.format = LTECSI_DCI_2B;
    narrow(t, 0, dci, 1, 0x80);
    trial_move(t, 5);
    checker_schedule(t->check, &t->subframe, &t->schedule);
    return checker_get_findings(t->check)->by_cause[CHECKER_ALLOCATION];
}

START_TEST(a_dmrs_may_lie_right_beside_the_synchronisation_signals)
{
    ck_assert_uint_eq(faults_on_prb(0), 0);
    ck_assert_uint_eq(faults_on_prb(1), 1);
}
END_TEST

START_TEST(antennas_must_suit_the_allocation)
{
    const scene mbsfn = {
        .cell.pdsch.mbsfn = {{.period = 1, .allocation = 0x20}}, .mode = 9, .rank = 1};
    const scene precoded = {.mode = 6, .rank = 1};
    const scene paired = {.mode = 5, .rank = 1, .n_ues = 2, .options.multi_user = true};
    ltecsi_dci dci = distributed(0, 1);
    CAUGHT(mbsfn, ALLOCATION, "port 7", narrow(t, 0, dci, 1, 0x201));
    dci.format = LTECSI_DCI_1B;
    CAUGHT(precoded, MIMO, "RBG 9 has PMI", narrow(t, 0, dci, 1, 0x201); t->sent->rbg_i2[9] ^= 1);

    ltecsi_dci first = localized(0, 1), second = localized(1, 1);
    first.format = second.format = LTECSI_DCI_1D;
    trial *legal = trial_begin(&paired);
    narrow(legal, 0, first, 1, 0x1);
    narrow(legal, 1, first, 1, 0x1);
    allow_small_grants(legal, paired.options);
    assert_legal(legal);
    CAUGHT(paired, PRB_OVERLAP, "on other PRBs", narrow(t, 0, first, 1, 0x1);
           narrow(t, 1, second, 1, 0x1); allow_small_grants(t, paired.options));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, grants_may_share_an_rbg_but_no_prb_in_a_slot);
    tcase_add_test(tests, only_a_host_that_asked_gets_them);
    tcase_add_test(tests, the_grant_must_agree_with_its_dci_in_both_slots);
    tcase_add_loop_test(tests, the_allocation_must_be_one_that_the_standard_has, 0, 10);
    tcase_add_test(tests, the_res_and_the_code_rate_are_those_of_each_slot);
    tcase_add_test(tests, a_new_block_has_at_least_four_bytes);
    tcase_add_test(tests, a_dmrs_may_lie_right_beside_the_synchronisation_signals);
    tcase_add_test(tests, antennas_must_suit_the_allocation);
}
