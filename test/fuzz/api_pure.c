/* The calls that need no eNB: those of base.h, tables.h, codebook.h and dci.h. */
#include "fuzz/api.h"

#include <math.h>
#include <string.h>

static void look_up(api_host *h)
{
    const uint32_t table = take_number(&h->in, 4);
    const uint32_t index = take_number(&h->in, 40);
    const uint32_t n_prbs = take_number(&h->in, 112);
    const uint32_t layers = take_number(&h->in, 5);
    ltecsi_cqi_entry cqi;
    ltecsi_mcs_entry mcs;
    ltecsi_category_limits limits;
    (void)ltecsi_cqi_lookup(table, index, ARG(h, 1, &cqi));
    (void)ltecsi_mcs_lookup(table, index, ARG(h, 1, &mcs));
    (void)ltecsi_category_lookup(index, n_prbs, ARG(h, 1, &limits));
    REQUIRE(ltecsi_rbg_size(n_prbs) * ltecsi_rbg_count(n_prbs) <= 112);
    (void)ltecsi_code_blocks(ltecsi_tbs(index, n_prbs, layers) + table);
    const ltecsi_block_shape shape = {take_number(&h->in, 20000), n_prbs, layers};
    REQUIRE(!isnan(ltecsi_code_rate(index, shape.n_res)));
    REQUIRE(ltecsi_cqi_to_mcs(table, index, take_number(&h->in, 2), shape) < 32);
    REQUIRE(ltecsi_simd_name(index) && ltecsi_report_type_name(index) && ltecsi_policy_name(index));
    REQUIRE(ltecsi_channel_name(index) && ltecsi_pucch_format_name(index));
    REQUIRE(ltecsi_drop_reason_name(index) && ltecsi_adapter_name(index));
    REQUIRE(ltecsi_scheme_name(index) && ltecsi_dci_format_name(index));
}

static void look_up_coverage(api_host *h)
{
    const uint32_t cqi = take_number(&h->in, 16);
    const uint32_t repetitions = take_number(&h->in, 33);
    const uint32_t most_bits = take_number(&h->in, 2000);
    ltecsi_block_shape shape = {.n_res = take_number(&h->in, 1000)};
    shape.n_prbs = take_number(&h->in, 101);
    shape.layers = take_number(&h->in, 3);
    ltecsi_ce_choice choice;
    if (CALL(h, ltecsi_ce_choose(cqi, repetitions, shape, most_bits, ARG(h, 1, &choice)))) {
        REQUIRE(choice.mcs <= 15 && choice.repetitions >= 1 && choice.repetitions <= 32);
    }
    const uint32_t first = ltecsi_narrowband_first_prb(shape.n_prbs, cqi);
    REQUIRE(cqi < ltecsi_narrowband_count(shape.n_prbs) ? first + 6 <= shape.n_prbs : first == 0);
}

static ltecsi_mimo take_mimo(api_host *h)
{
    ltecsi_mimo mimo = {.scheme = take_below(&h->in, LTECSI_SCHEME_DMRS + 1)};
    mimo.layers = 1 + take_below(&h->in, LTECSI_MAX_RANK);
    DAMAGE(&h->in, mimo);
    MEND_BOOL(mimo.reported_pmi);
    MEND_BOOL(mimo.second_column);
    MEND_BOOL(mimo.half_power);
    MEND_BOOL(mimo.port_8);
    MEND_BOOL(mimo.scrambling_id);
    return mimo;
}

static void count_in_subframe(api_host *h)
{
    ltecsi_cell_config changed = h->cells[take_below(&h->in, h->n_cells)];
    if (take_one_in(&h->in, 2)) {
        configs_damage_cell(&h->in, &changed);
    }
    const ltecsi_cell_config *cell = ARG(h, 1, &changed);
    const ltecsi_tti tti = api_take_tti(h);
    const uint32_t cfi = take_number(&h->in, 5);
    const ltecsi_tti near = ltecsi_tti_from_sfn(tti, take_number(&h->in, 1024), cfi);
    REQUIRE(near == LTECSI_NEVER || ltecsi_tti_subframe(near) == cfi);
    REQUIRE(ltecsi_tti_sfn(tti) < 1024 && ltecsi_tti_subframe(tti) < LTECSI_SUBFRAMES_PER_FRAME);
    REQUIRE(ltecsi_has_downlink(cell, tti) || !ltecsi_is_mbsfn(cell, tti));
    (void)ltecsi_has_uplink(cell, tti);
    (void)ltecsi_pusch_delay(cell, tti);
    (void)ltecsi_harq_delay(ARG(h, 2, h->cells), cell, tti);
    (void)ltecsi_cce_count(cell, tti, cfi);

    ltecsi_pdsch pdsch = {.tti = tti, .control_symbols = cfi, .mimo = take_mimo(h)};
    pdsch.ue = ARG(h, 4, &h->config.ue.pcell);
    memset(pdsch.prbs, true, take_below(&h->in, LTECSI_MAX_PRBS + 1));
    ltecsi_block_shape shape;
    EXPLAINED(h, ltecsi_pdsch_shape(cell, ARG(h, 2, &pdsch), ARG(h, 3, &shape), &h->error));
}

void api_mend_codebook(ltecsi_codebook *codebook)
{
    MEND_BOOL(codebook->advanced);
    MEND_BOOL(codebook->semi_open_loop);
}

static void weigh_ports(api_host *h)
{
    ltecsi_codebook codebook = h->granted.transmission.codebook;
    ltecsi_pmi pmi = h->granted.transmission.pmi;
    DAMAGE(&h->in, codebook);
    api_mend_codebook(&codebook);
    DAMAGE(&h->in, pmi);
    const uint32_t rank = take_number(&h->in, LTECSI_MAX_RANK + 1);
    ltecsi_pmi counts;
    ltecsi_precoder precoder;
    const uint32_t prb = take_number(&h->in, LTECSI_MAX_PRBS);
    CALL(h, ltecsi_codebook_prb_precoder(&codebook, rank, pmi, prb, ARG(h, 2, &precoder)));
    const bool exists = CALL(h, ltecsi_codebook_size(ARG(h, 1, &codebook), rank, &counts));
    if (CALL(h, ltecsi_codebook_precoder(ARG(h, 1, &codebook), rank, pmi, ARG(h, 2, &precoder)))) {
        REQUIRE(exists && pmi.i1 < counts.i1 && pmi.i12 < counts.i12);
        REQUIRE(precoder.ports <= LTECSI_MAX_PORTS && isfinite(precoder.weights[0][0].re));
    }
}

static ltecsi_dci_context take_dci_context(api_host *h)
{
    const ltecsi_cell_config *cell = &h->cells[h->granted.transmission.cell];
    ltecsi_dci_context context = {.n_prbs = cell->n_prbs,
                                  .crs_ports = cell->crs_ports,
                                  .transmission_mode = take_below(&h->in, 11),
                                  .tdd = cell->duplex == LTECSI_TDD,
                                  .tdd_pcell = cell->duplex == LTECSI_TDD};
    DAMAGE(&h->in, context);
    MEND_BOOL(context.tdd);
    MEND_BOOL(context.tdd_pcell);
    MEND_BOOL(context.carrier_indicator);
    MEND_BOOL(context.aperiodic_srs);
    MEND_BOOL(context.no_uplink);
    MEND_BOOL(context.semi_open_loop);
    MEND_BOOL(context.all_allocations);
    return context;
}

static void pack(api_host *h)
{
    const ltecsi_dci_context chosen = take_dci_context(h);
    const ltecsi_dci_context *context = ARG(h, 1, &chosen);
    ltecsi_dci dci = h->granted.dci;
    DAMAGE(&h->in, dci);
    for (uint32_t i = 0; i < LTECSI_MAX_CODEWORDS; i++) {
        MEND_BOOL(dci.blocks[i].enabled);
        MEND_BOOL(dci.blocks[i].ndi);
    }
    MEND_BOOL(dci.common_search_space);
    MEND_BOOL(dci.srs_request);
    MEND_BOOL(dci.swap);
    MEND_BOOL(dci.pmi_confirmation);
    MEND_BOOL(dci.full_power);
    MEND_BOOL(dci.scrambling_id);
    ltecsi_mimo mimo = take_mimo(h);
    (void)ltecsi_dci_set_mimo(context, ARG(h, 2, &mimo), ARG(h, 3, &dci));
    (void)ltecsi_dci_get_mimo(context, ARG(h, 2, &dci), take_one_in(&h->in, 2), ARG(h, 3, &mimo));
    (void)ltecsi_dci_allocation_field(context, ARG(h, 2, &dci));
    uint8_t bytes[LTECSI_MAX_DCI_BYTES];
    uint8_t n_bits;
    uint64_t prbs[2];
    const ltecsi_status listed = ltecsi_dci_prbs(chosen.n_prbs, &dci, 1, prbs);
    if (ltecsi_dci_pack(context, ARG(h, 2, &dci), ARG(h, 3, bytes), ARG(h, 4, &n_bits)) ==
        LTECSI_OK) {
        REQUIRE(n_bits == ltecsi_dci_size(context, dci.format, dci.common_search_space));
        REQUIRE(listed == LTECSI_OK);
    }
}

/* Whatever unpacks also packs. */
static void unpack(api_host *h)
{
    const ltecsi_dci_context context = take_dci_context(h);
    const ltecsi_dci_format format = take_one_in(&h->in, 2)
                                         ? ltecsi_dci_format_of_mode(context.transmission_mode)
                                         : (ltecsi_dci_format)take_number(&h->in, 2);
    const bool common = take_one_in(&h->in, 4);
    const uint64_t word = take_bytes(&h->in, sizeof word);
    const ltecsi_bits bits = {ARG(h, 1, (const uint8_t *)&word),
                              ltecsi_dci_size(&context, format, common)};
    REQUIRE(bits.n_bits <= 8 * LTECSI_MAX_DCI_BYTES);
    ltecsi_dci dci;
    uint8_t bytes[LTECSI_MAX_DCI_BYTES];
    uint8_t n_bits;
    if (ltecsi_dci_unpack(&context, format, common, bits, ARG(h, 2, &dci)) == LTECSI_OK) {
        REQUIRE(ltecsi_dci_pack(&context, &dci, bytes, &n_bits) == LTECSI_OK);
    }
}

void api_step_pure(api_host *h)
{
    static api_step *const steps[] = {
        look_up, look_up_coverage, count_in_subframe, weigh_ports, pack, unpack};
    steps[take_below(&h->in, COUNT_OF(steps))](h);
}
