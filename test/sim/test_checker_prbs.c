/* The checker and the library, which share no code, agree on every allocation's PRBs and REs. */
#include "sim/checker/dci_reader.h"
#include "sim/checker/elements.h"
#include "spec/frame.h"
#include "spec/re_allocation.h"
#include "support/suite.h"

static const uint8_t bandwidths[] = {6, 15, 25, 50, 75, 100};

/* It is often one that no DCI can have. */
static ltecsi_dci random_dci(uint32_t cell_prbs, uint64_t *seed)
{
    return (ltecsi_dci){
        .format = random_below(seed, 2) ? LTECSI_DCI_1A : LTECSI_DCI_1,
        .allocation = random_below(seed, LTECSI_ALLOCATION_DISTRIBUTED_GAP_2 + 1),
        .rbgs = 1 + random_below(seed, 2U << random_below(seed, rbg_count(cell_prbs) + 1)),
        .rbg_subset = random_below(seed, 4),
        .first_prb = random_below(seed, cell_prbs),
        .n_prbs = 1 + random_below(seed, min_u32(cell_prbs, 24)),
        .blocks = {{.enabled = true}},
    };
}

static void assert_bits_are_read(const ltecsi_cell_config *cell, ltecsi_dci dci)
{
    const ltecsi_dci_context context = {.n_prbs = cell->n_prbs, .crs_ports = 1};
    const checker_dci_layout layout = {cell, &(ltecsi_pdsch_config){0}, .csi_request_bits = 1};
    uint8_t bytes[LTECSI_MAX_DCI_BYTES];
    uint8_t n_bits = 0;
    if (ltecsi_dci_pack(&context, &dci, bytes, &n_bits) || checker_read_dci(&layout, bytes, &dci)) {
        ck_abort_msg("the bits of allocation %u at %u PRBs", dci.allocation, cell->n_prbs);
    }
}

START_TEST(both_find_the_same_prbs)
{
    uint64_t seed = 1;
    uint32_t legal[LTECSI_ALLOCATION_DISTRIBUTED_GAP_2 + 1] = {0};
    for (int i = 0; i < 40000; i++) {
        const ltecsi_cell_config cell = {.n_prbs = 6 + random_below(&seed, 95), .crs_ports = 1};
        const ltecsi_dci dci = random_dci(cell.n_prbs, &seed);
        checker_prbs checkers, librarys;
        const bool named = !checker_allocated_prbs(&cell, &dci, &checkers);
        const bool listed = !ltecsi_dci_prbs(cell.n_prbs, &dci, 0, librarys.words[0]) &&
                            !ltecsi_dci_prbs(cell.n_prbs, &dci, 1, librarys.words[1]);
        if (named != listed || (named && !checker_same_prbs(&checkers, &librarys))) {
            ck_abort_msg("case %d: allocation %u at %u PRBs", i, dci.allocation, cell.n_prbs);
        }
        if (named) {
            assert_bits_are_read(&cell, dci);
            legal[dci.allocation]++;
        }
    }
    for (size_t kind = 0; kind < COUNT_OF(legal); kind++) {
        ck_assert_uint_gt(legal[kind], 500);
    }
}
END_TEST

static ltecsi_cell_config random_cell(uint64_t *seed)
{
    ltecsi_cell_config cell = {.n_prbs = bandwidths[random_below(seed, COUNT_OF(bandwidths))],
                               .crs_ports = 1 << random_below(seed, 3),
                               .phys_cell_id = random_below(seed, 6),
                               .extended_cp = random_below(seed, 2)};
    if (random_below(seed, 2)) {
        cell.duplex = LTECSI_TDD;
        cell.subframe_assignment = random_below(seed, 7);
        cell.special_subframe_pattern = random_below(seed, cell.extended_cp ? 8 : 10);
    }
    return cell;
}

static uint32_t librarys_count(const checker_pdsch *pdsch, const ltecsi_dci *dci)
{
    const re_config ue = {.csi_rs = &pdsch->ue->csi_rs, .transmission_mode = 9};
    const re_counts counts =
        re_count(pdsch->cell, pdsch->tti, pdsch->control_symbols, &ue, &pdsch->mimo);
    return re_in_allocation(&counts, pdsch->cell, pdsch->tti, dci);
}

static checker_pdsch on_crs(const ltecsi_cell_config *cell, const ltecsi_pdsch_config *ue,
                            ltecsi_tti tti)
{
    const ltecsi_scheme scheme =
        cell->crs_ports == 1 ? LTECSI_SCHEME_PORT_0 : LTECSI_SCHEME_DIVERSITY;
    return (checker_pdsch){cell,
                           ue,
                           .transmission_mode = 9,
                           .on_pcell = true,
                           .tti = tti,
                           .control_symbols = 2,
                           .mimo = {.scheme = scheme, .layers = 1}};
}

START_TEST(both_count_the_same_res)
{
    uint64_t seed = 2;
    uint32_t distributed = 0;
    for (int i = 0; i < 40000; i++) {
        const ltecsi_cell_config cell = random_cell(&seed);
        const ltecsi_dci dci = random_dci(cell.n_prbs, &seed);
        const ltecsi_tti tti = random_below(&seed, 20);
        ltecsi_pdsch_config ue = {0};
        ue.csi_rs.non_zero_power[0] = (ltecsi_csi_rs){.ports = 2 * random_below(&seed, 3),
                                                      .resource_config = random_below(&seed, 8),
                                                      .subframe_config = tti % 5};
        checker_pdsch pdsch = on_crs(&cell, &ue, tti);
        if (!frame_has_pdsch(&cell, tti) || checker_allocated_prbs(&cell, &dci, &pdsch.prbs)) {
            continue;
        }
        if (checker_count_elements(&pdsch) != librarys_count(&pdsch, &dci)) {
            ck_abort_msg("case %d: %u REs, and %u in the library", i,
                         checker_count_elements(&pdsch), librarys_count(&pdsch, &dci));
        }
        distributed += checker_is_distributed(&dci);
    }
    ck_assert_uint_gt(distributed, 1000);
}
END_TEST

/* At 25 PRBs with two ports and two control symbols, a PRB pair has 132 REs. VRB 14 is on PRB 15
 * and then on PRB 3, and VRB 12 the other way round. Half of PRB 15 meets the PSS and SSS in two
 * symbols of the first slot, and the PBCH in four of the second, one of which has 2 CRS there. */
START_TEST(a_distributed_block_loses_only_what_lies_in_its_slot)
{
    const ltecsi_cell_config cell = {.n_prbs = 25, .crs_ports = 2};
    const ltecsi_pdsch_config ue = {0};
    checker_pdsch pdsch = on_crs(&cell, &ue, 0);
    ltecsi_dci dci = {.format = LTECSI_DCI_1A};
    allocation_set_distributed(_i ? 12 : 14, 1, false, &dci);
    ck_assert_ptr_null(checker_allocated_prbs(&cell, &dci, &pdsch.prbs));
    const uint32_t expected = _i ? 132 - (4 * 6 - 2) : 132 - 2 * 6;
    ck_assert_uint_eq(checker_count_elements(&pdsch), expected);
    ck_assert_uint_eq(librarys_count(&pdsch, &dci), expected);
}
END_TEST

START_TEST(the_library_does_not_distribute_around_a_csi_rs_of_reduced_density)
{
    const ltecsi_cell_config cell = {.n_prbs = 25, .crs_ports = 2};
    const ltecsi_pdsch_config ue = {
        .csi_rs.non_zero_power = {{.ports = 4, .subframe_config = 2, .density = 2}}};
    checker_pdsch pdsch = on_crs(&cell, &ue, 2);
    ltecsi_dci dci = {.format = LTECSI_DCI_1A};
    allocation_set_distributed(0, 1, false, &dci);
    ck_assert_uint_eq(librarys_count(&pdsch, &dci), 0);
    pdsch.tti = 3;
    ck_assert_uint_eq(librarys_count(&pdsch, &dci), 132);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, both_find_the_same_prbs);
    tcase_add_test(tests, both_count_the_same_res);
    tcase_add_loop_test(tests, a_distributed_block_loses_only_what_lies_in_its_slot, 0, 2);
    tcase_add_test(tests, the_library_does_not_distribute_around_a_csi_rs_of_reduced_density);
}
