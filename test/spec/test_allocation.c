/* The PRBs of each allocation type, against the formulas of TS 36.213 7.1.6 and TS 36.211 6.2.3.2
 * as they are printed, and against worked values. */
#include "spec/allocation.h"
#include "support/suite.h"

static prb_mask prbs_of(uint32_t cell_prbs, const ltecsi_dci *dci, uint32_t slot)
{
    prb_mask mask;
    if (ltecsi_dci_prbs(cell_prbs, dci, slot, mask.words)) {
        ck_abort_msg("allocation %u is refused at %u PRBs", dci->allocation, cell_prbs);
    }
    return mask;
}

static bool same(prb_mask a, prb_mask b)
{
    return a.words[0] == b.words[0] && a.words[1] == b.words[1];
}

static void add(prb_mask *mask, uint32_t prb)
{
    mask->words[prb / 64] |= 1ULL << (prb % 64);
}

static prb_mask listed(const uint8_t *prbs, size_t count)
{
    prb_mask mask = {{0}};
    for (size_t i = 0; i < count; i++) {
        add(&mask, prbs[i]);
    }
    return mask;
}

#define PRBS(...) listed((const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

/* Whether the DCI packs. If so, it must unpack to the same PRBs. */
static bool survives_the_air(uint32_t cell_prbs, ltecsi_dci dci)
{
    const ltecsi_dci_context context = {
        .n_prbs = cell_prbs, .crs_ports = 2, .all_allocations = true};
    uint8_t bytes[LTECSI_MAX_DCI_BYTES];
    uint8_t n_bits = 0;
    dci.blocks[0].enabled = true;
    if (ltecsi_dci_pack(&context, &dci, bytes, &n_bits)) {
        return false;
    }
    ltecsi_dci read;
    if (ltecsi_dci_unpack(&context, dci.format, false, (ltecsi_bits){bytes, n_bits}, &read) ||
        !same(prbs_of(cell_prbs, &read, 0), prbs_of(cell_prbs, &dci, 0)) ||
        !same(prbs_of(cell_prbs, &read, 1), prbs_of(cell_prbs, &dci, 1))) {
        ck_abort_msg("allocation %u changes on the air at %u PRBs", dci.allocation, cell_prbs);
    }
    return true;
}

START_TEST(masks_hold_the_prbs_that_they_are_given)
{
    const prb_mask run = prb_mask_run(62, 4);
    ck_assert(same(run, PRBS(62, 63, 64, 65)));
    ck_assert(same(prb_mask_run(64, 1), prb_mask_one(64)));
    ck_assert(prb_mask_is_empty(prb_mask_run(64, 0)) && !prb_mask_is_empty(PRBS(99)));
    ck_assert(prb_mask_has(run, 64) && !prb_mask_has(run, 0));
    ck_assert(same(prb_mask_and(run, PRBS(1, 63, 65, 66)), PRBS(63, 65)));
    ck_assert(same(prb_mask_and_not(run, PRBS(1, 63, 65)), PRBS(62, 64)));
    ck_assert(same(prb_mask_or(PRBS(1, 70), PRBS(2, 71)), PRBS(1, 2, 70, 71)));
    ck_assert(same(prb_mask_without_lowest(PRBS(63, 70)), PRBS(70)));
    ck_assert(same(prb_mask_without_lowest(PRBS(65, 70)), PRBS(70)));
    ck_assert_uint_eq(prb_mask_count(prb_mask_run(0, 100)), 100);
    ck_assert_uint_eq(prb_mask_lowest(PRBS(70, 99)), 70);
    ck_assert(same(prb_mask_of_rbg(75, 18), PRBS(72, 73, 74)));
    ck_assert_uint_eq(prb_mask_touched_rbgs(100, PRBS(3, 63, 64, 66)), 1 | 1 << 15 | 1 << 16);
}
END_TEST

START_TEST(type_0_has_whole_rbgs)
{
    uint64_t seed = 1;
    for (uint32_t cell_prbs = 6; cell_prbs <= LTECSI_MAX_PRBS; cell_prbs++) {
        for (int trial = 0; trial < 20; trial++) {
            const uint32_t rbgs = 1 + random_below(&seed, rbg_mask_all(cell_prbs));
            prb_mask expected = {{0}};
            for (uint32_t prb = 0; prb < cell_prbs; prb++) {
                if (rbgs >> (prb / rbg_size(cell_prbs)) & 1) {
                    add(&expected, prb);
                }
            }
            const ltecsi_dci dci = {LTECSI_DCI_2, .rbgs = rbgs};
            ck_assert(same(prbs_of(cell_prbs, &dci, trial % 2), expected));
            ck_assert_uint_eq(prb_mask_touched_rbgs(cell_prbs, expected), rbgs);
            ck_assert_uint_eq(prb_mask_count(expected), rbg_mask_prbs(cell_prbs, rbgs));
        }
    }
}
END_TEST

static uint32_t printed_type1_prb(uint32_t n, uint32_t subset, bool shift, uint32_t bit)
{
    const uint32_t p = rbg_size(n);
    const uint32_t last_subset = (n - 1) / p % p;
    uint32_t in_subset = (n - 1) / (p * p) * p;
    if (subset <= last_subset) {
        in_subset += subset < last_subset ? p : (n - 1) % p + 1;
    }
    const uint32_t offset = shift ? in_subset - (rbg_count(n) - (p == 2 ? 1 : 2) - 1) : 0;
    return (bit + offset) / p * p * p + subset * p + (bit + offset) % p;
}

static void check_window(uint32_t cell_prbs, uint32_t subset, bool shift, uint64_t *seed)
{
    prb_mask window = {{0}};
    prb_mask some = {{0}};
    for (uint32_t bit = 0; bit < allocation_type1_bits(cell_prbs); bit++) {
        const uint32_t prb = printed_type1_prb(cell_prbs, subset, shift, bit);
        const ltecsi_dci dci = {LTECSI_DCI_1, .rbgs = 1U << bit, .rbg_subset = subset,
                                .allocation = LTECSI_ALLOCATION_TYPE_1 + shift};
        if (prb >= cell_prbs || !same(prbs_of(cell_prbs, &dci, 0), prb_mask_one(prb))) {
            ck_abort_msg("bit %u of subset %u at %u PRBs", bit, subset, cell_prbs);
        }
        add(&window, prb);
        if (bit == 2 || random_below(seed, 2)) {
            add(&some, prb);
        }
    }
    ck_assert(same(allocation_type1_window(cell_prbs, subset, shift), window));
    ltecsi_dci dci = {.format = LTECSI_DCI_2A};
    ck_assert(allocation_set_type1(cell_prbs, some, &dci));
    ck_assert(same(prbs_of(cell_prbs, &dci, 1), some) && survives_the_air(cell_prbs, dci));
}

START_TEST(type_1_follows_the_formula)
{
    uint64_t seed = 2;
    for (uint32_t cell_prbs = 11; cell_prbs <= LTECSI_MAX_PRBS; cell_prbs++) {
        for (uint32_t subset = 0; subset < rbg_size(cell_prbs); subset++) {
            check_window(cell_prbs, subset, false, &seed);
            check_window(cell_prbs, subset, true, &seed);
        }
    }
}
END_TEST

START_TEST(type_1_names_only_prbs_of_one_window)
{
    /* At 50 PRBs, subset 1 has RBGs 1, 4, 7, 10, 13 and the short 16, and the bitmap 14 bits. */
    ck_assert(same(allocation_type1_window(50, 1, false),
                   PRBS(3, 4, 5, 12, 13, 14, 21, 22, 23, 30, 31, 32, 39, 40)));
    ck_assert(same(allocation_type1_window(50, 1, true),
                   PRBS(12, 13, 14, 21, 22, 23, 30, 31, 32, 39, 40, 41, 48, 49)));
    ck_assert(prb_mask_is_empty(allocation_type1_window(50, 3, false)));
    ck_assert(prb_mask_is_empty(allocation_type1_window(6, 0, false)));

    ltecsi_dci dci = {LTECSI_DCI_1, .rbgs = 5};
    ck_assert(!allocation_set_type1(50, PRBS(3, 49), &dci));
    ck_assert(!allocation_set_type1(50, PRBS(5, 6), &dci));
    ck_assert(!allocation_set_type1(50, PRBS(50), &dci));
    ck_assert(!allocation_set_type1(50, (prb_mask){{0}}, &dci));
    ck_assert(!allocation_set_type1(10, PRBS(0), &dci));
    ck_assert(dci.rbgs == 5 && dci.allocation == LTECSI_ALLOCATION_PLAIN);
}
END_TEST

static uint32_t printed_gap(uint32_t n, bool gap2)
{
    static const uint8_t rows[][3] = {{11, 4},  {19, 8},     {26, 12},     {44, 18},
                                      {49, 27}, {63, 27, 9}, {79, 32, 16}, {110, 48, 16}};
    size_t row = 0;
    while (n > rows[row][0]) {
        row++;
    }
    return n <= 10 ? (n + 1) / 2 : rows[row][1 + gap2];
}

static uint32_t printed_vrbs(uint32_t n, bool gap2)
{
    const uint32_t gap = printed_gap(n, gap2);
    if (gap2) {
        return n >= 50 && gap ? n / (2 * gap) * 2 * gap : 0;
    }
    return 2 * min_u32(gap, n - gap);
}

static uint32_t printed_distributed_prb(uint32_t n, bool gap2, uint32_t vrb, uint32_t slot)
{
    const uint32_t gap = printed_gap(n, gap2);
    const uint32_t unit = gap2 ? 2 * gap : printed_vrbs(n, false);
    const uint32_t rows = ceil_div(unit, 4 * rbg_size(n)) * rbg_size(n);
    const uint32_t nulls = 4 * rows - unit;
    const uint32_t v = vrb % unit;
    const uint32_t primed = 2 * rows * (v % 2) + v / 2 + unit * (vrb / unit);
    uint32_t prb = rows * (v % 4) + v / 4 + unit * (vrb / unit);
    if (nulls && v >= unit - nulls) {
        prb = v % 2 ? primed - rows : primed - rows + nulls / 2;
    } else if (nulls && v % 4 >= 2) {
        prb -= nulls / 2;
    }
    if (slot) {
        prb = (prb + unit / 2) % unit + unit * (vrb / unit);
    }
    return prb < unit / 2 ? prb : prb + gap - unit / 2;
}

START_TEST(distributed_blocks_follow_the_formula)
{
    const bool gap2 = _i / 2;
    const uint32_t slot = _i % 2;
    for (uint32_t cell_prbs = gap2 ? 50 : 6; cell_prbs <= LTECSI_MAX_PRBS; cell_prbs++) {
        const uint32_t n_vrbs = printed_vrbs(cell_prbs, gap2);
        ck_assert_uint_eq(allocation_distributed_vrbs(cell_prbs, gap2), n_vrbs);
        prb_mask all = {{0}};
        for (uint32_t vrb = 0; vrb < n_vrbs; vrb++) {
            const uint32_t prb = allocation_distributed_prb(cell_prbs, gap2, vrb, slot);
            if (prb != printed_distributed_prb(cell_prbs, gap2, vrb, slot) || prb >= cell_prbs) {
                ck_abort_msg("VRB %u at %u PRBs is on PRB %u", vrb, cell_prbs, prb);
            }
            add(&all, prb);
        }
        ck_assert_uint_eq(prb_mask_count(all), n_vrbs);
    }
}
END_TEST

START_TEST(distributed_blocks_hop_by_the_gap)
{
    /* At 25 PRBs, 24 VRBs fill six rows, and the gap is 12. */
    ltecsi_dci dci = {.format = LTECSI_DCI_1A};
    allocation_set_distributed(0, 3, false, &dci);
    ck_assert(same(prbs_of(25, &dci, 0), PRBS(0, 6, 12)));
    ck_assert(same(prbs_of(25, &dci, 1), PRBS(12, 18, 0)));

    /* At 50 PRBs, the last of 12 rows holds only VRBs 44 and 45, and the gap is 27. */
    allocation_set_distributed(43, 3, false, &dci);
    ck_assert(same(prbs_of(50, &dci, 0), PRBS(49, 11, 38)));
    ck_assert(same(prbs_of(50, &dci, 1), PRBS(22, 38, 11)));

    /* With the second gap of 9, VRB 18 opens the second unit. */
    allocation_set_distributed(17, 2, true, &dci);
    ck_assert(same(prbs_of(50, &dci, 0), PRBS(14, 18)));
    ck_assert(same(prbs_of(50, &dci, 1), PRBS(5, 27)));
}
END_TEST

START_TEST(exactly_the_runs_of_the_standard_can_be_distributed)
{
    static const uint8_t bandwidths[] = {6, 11, 15, 25, 49, 50, 63, 75, 100};
    static const ltecsi_dci_format formats[] = {LTECSI_DCI_1A, LTECSI_DCI_1B, LTECSI_DCI_1D};
    const uint32_t cell_prbs = bandwidths[_i / 2];
    const bool gap2 = _i % 2;
    for (uint32_t first = 0; first <= cell_prbs; first++) {
        for (uint32_t count = 0; count <= cell_prbs; count++) {
            const bool legal = count && first + count <= printed_vrbs(cell_prbs, gap2) &&
                               (cell_prbs < 50 || count <= 16);
            ltecsi_dci dci = {.format = formats[(first + count) % 3]};
            allocation_set_distributed(first, count, gap2, &dci);
            if (allocation_is_valid(cell_prbs, &dci) != legal ||
                survives_the_air(cell_prbs, dci) != legal) {
                ck_abort_msg("%u VRBs from %u", count, first);
            }
        }
    }
}
END_TEST

START_TEST(an_allocation_that_the_format_cannot_name_has_no_prbs)
{
    static const struct {
        uint8_t cell_prbs;
        ltecsi_dci dci;
    } bad[] = {
        {6, {LTECSI_DCI_1, .rbgs = 1, .allocation = LTECSI_ALLOCATION_TYPE_1}},
        {50, {LTECSI_DCI_1, .rbgs = 1, .allocation = LTECSI_ALLOCATION_TYPE_1, .rbg_subset = 3}},
        {50, {LTECSI_DCI_1, .rbgs = 1 << 14, .allocation = LTECSI_ALLOCATION_TYPE_1}},
        {50, {LTECSI_DCI_1, .rbgs = 0, .allocation = LTECSI_ALLOCATION_TYPE_1}},
        {50, {LTECSI_DCI_1, .rbgs = 1 << 17}},
        {50, {LTECSI_DCI_1, .rbgs = 1, .n_prbs = 1, .allocation = LTECSI_ALLOCATION_DISTRIBUTED}},
        {50, {LTECSI_DCI_1A, .rbgs = 1, .n_prbs = 1, .allocation = LTECSI_ALLOCATION_TYPE_1}},
        {50, {LTECSI_DCI_1A, .first_prb = 49, .n_prbs = 2}},
        {50, {LTECSI_DCI_1A, .n_prbs = 1, .allocation = LTECSI_ALLOCATION_DISTRIBUTED_GAP_2 + 1}},
        {50, {LTECSI_DCI_1A, .n_prbs = 1, .spare = {0, 1}}},
        {50, {(ltecsi_dci_format)9, .rbgs = 1}},
        {5, {LTECSI_DCI_1A, .n_prbs = 1}},
        {200, {LTECSI_DCI_1A, .n_prbs = 1}},
    };
    uint64_t prbs[2];
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        ck_assert_msg(ltecsi_dci_prbs(bad[i].cell_prbs, &bad[i].dci, 0, prbs), "case %zu", i);
        ck_assert_msg(!survives_the_air(bad[i].cell_prbs, bad[i].dci), "case %zu", i);
    }
    const ltecsi_dci good = {LTECSI_DCI_1A, .first_prb = 63, .n_prbs = 2, .padding = 0xFF};
    ck_assert(same(prbs_of(75, &good, 1), PRBS(63, 64)));
    ck_assert_int_eq(ltecsi_dci_prbs(75, &good, 2, prbs), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_dci_prbs(75, NULL, 0, prbs), LTECSI_ERR_ARGUMENT);
    ck_assert_int_eq(ltecsi_dci_prbs(75, &good, 0, NULL), LTECSI_ERR_ARGUMENT);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, masks_hold_the_prbs_that_they_are_given);
    tcase_add_test(tests, type_0_has_whole_rbgs);
    tcase_add_test(tests, type_1_follows_the_formula);
    tcase_add_test(tests, type_1_names_only_prbs_of_one_window);
    tcase_add_loop_test(tests, distributed_blocks_follow_the_formula, 0, 4);
    tcase_add_test(tests, distributed_blocks_hop_by_the_gap);
    tcase_add_loop_test(tests, exactly_the_runs_of_the_standard_can_be_distributed, 0, 18);
    tcase_add_test(tests, an_allocation_that_the_format_cannot_name_has_no_prbs);
}
