/* Whether the subframe and its PRBs can carry the PDSCH, and whether the blocks fit in it. */
#include "sim/checker/elements.h"
#include "sim/checker/frame.h"
#include "sim/checker/review.h"

enum {
    NO_PDSCH_DWPTS_SYMBOLS = 3,
    /* A MAC subheader, the two bytes of an RLC header and one byte of data. */
    SMALLEST_USEFUL_BLOCK_BITS = 32,
    SHORT_DWPTS_SYMBOLS = 6 /* and fewer: special subframes 9 and 10, or 7 when extended */
};

/* TS 36.213 7.1 and 7.1.7; NULL if it can. */
static const char *why_not_in_subframe(const checker_pdsch *pdsch)
{
    const ltecsi_cell_config *cell = pdsch->cell;
    const uint32_t symbols = checker_downlink_symbols(cell, pdsch->tti);
    const ltecsi_scheme scheme = pdsch->mimo.scheme;
    if (symbols <= NO_PDSCH_DWPTS_SYMBOLS) {
        return "a DwPTS of 3 symbols has no PDSCH";
    }
    if (pdsch->transmission_mode < 9 && checker_is_mbsfn(cell, cell->pdsch.mbsfn, pdsch->tti)) {
        return "an MBSFN subframe has a PDSCH only in TM9 and TM10";
    }
    if (scheme == LTECSI_SCHEME_PORT_5 && !cell->extended_cp &&
        (pdsch->control_symbols == 4 || symbols <= SHORT_DWPTS_SYMBOLS)) {
        return "port 5 is not sent after 4 control symbols, or in a DwPTS of 6";
    }
    if (scheme == LTECSI_SCHEME_DMRS && cell->extended_cp && symbols <= SHORT_DWPTS_SYMBOLS) {
        return "this DwPTS has no DM-RS";
    }
    return NULL;
}

static bool has_cdm8_on_24_ports(const ltecsi_serving_cell_config *config)
{
    bool found = false;
    for (uint32_t i = 0; i == 0 || i < config->n_processes; i++) {
        const ltecsi_process_config *process = &config->processes[i];
        found |= process->cdm_type == LTECSI_CDM_8 && process->panel.n1 * process->panel.n2 == 12;
    }
    return found;
}

/* UE-specific reference signals limit where a PDSCH may lie. */
static void review_reference_signals(checker_review *review, const checker_pdsch *pdsch)
{
    uint32_t prb = 0;
    if (checker_find_barred_prb(pdsch, &prb)) {
        checker_fault(review, CHECKER_ALLOCATION,
                      "PRB %u holds the PBCH or a synchronisation signal, so no UE-specific "
                      "reference signal (TS 36.211 6.4)",
                      prb);
    }
    /* Port 5 could have them only in format 1A, which never announces it for a C-RNTI. */
    if (checker_is_distributed(&review->dci) && pdsch->mimo.scheme == LTECSI_SCHEME_DMRS) {
        checker_fault(review, CHECKER_ALLOCATION,
                      "port 7 cannot have distributed blocks (TS 36.213 7.1)");
    }
}

bool checker_review_pdsch(checker_review *review)
{
    const ltecsi_grant *grant = review->grant;
    const ltecsi_serving_cell_config *config = &review->carrier->config;
    const checker_pdsch pdsch = {
        .cell = &review->cell->config,
        .ue = &config->pdsch,
        .transmission_mode = config->transmission_mode,
        .on_pcell = config->scell_index == 0,
        .semi_open_loop = config->processes[0].semi_open_loop,
        .cdm8_on_24_ports = has_cdm8_on_24_ports(config),
        .tti = review->subframe->tti,
        .control_symbols = checker_control_symbols(&review->cell->config, review->cfi),
        .prbs = review->prbs,
        .mimo = review->mimo,
    };
    const char *obstacle = why_not_in_subframe(&pdsch);
    if (obstacle) {
        checker_fault(review, CHECKER_SUBFRAME, "%s (TS 36.213 7.1)", obstacle);
        return false;
    }
    review_reference_signals(review, &pdsch);
    const uint32_t first_symbol = checker_first_symbol(&pdsch);
    if (first_symbol < pdsch.control_symbols) {
        checker_fault(review, CHECKER_CFI,
                      "the PDSCH starts in symbol %u, within the %u of the control region "
                      "(TS 36.213 7.1.6.4)",
                      first_symbol, pdsch.control_symbols);
    }
    review->n_res = checker_count_elements(&pdsch);
    if (grant->transmission.n_res != review->n_res || grant->first_symbol != first_symbol) {
        checker_fault(
            review, CHECKER_RESOURCE_ELEMENTS,
            "its PRBs in RBGs %#x have %u REs from symbol %u, not %u from %u (TS 36.211 6.4)",
            grant->rbgs, review->n_res, first_symbol, grant->transmission.n_res,
            grant->first_symbol);
    }
    return true;
}

/* TS 36.213 7.1.7 */
static uint32_t tbs_column(const checker_review *review)
{
    const ltecsi_cell_config *cell = &review->cell->config;
    if (checker_subframe_at(cell, review->subframe->tti) != CHECKER_SPECIAL) {
        return review->n_prbs;
    }
    const bool is_short =
        checker_downlink_symbols(cell, review->subframe->tti) <= SHORT_DWPTS_SYMBOLS;
    const uint32_t scaled = review->n_prbs * 3 / (is_short ? 8 : 4);
    return scaled ? scaled : 1;
}

/* TS 36.212 5.1.1 and 5.1.2 */
static uint32_t with_crcs(uint32_t tbs_bits)
{
    enum {
        CRC = 24,
        LARGEST_CODE_BLOCK = 6144,
        PAYLOAD = LARGEST_CODE_BLOCK - CRC
    };
    const uint32_t bits = tbs_bits + CRC;
    return bits <= LARGEST_CODE_BLOCK ? bits : bits + (bits + PAYLOAD - 1) / PAYLOAD * CRC;
}

static void review_size(checker_review *review, uint32_t b, ltecsi_mcs_table table)
{
    const ltecsi_block *sent = &review->grant->transmission.blocks[b];
    const uint32_t mcs = review->dci.blocks[b].mcs;
    const uint32_t layers = checker_block_layers(review, b);
    ltecsi_mcs_entry entry;
    if (ltecsi_mcs_lookup(table, mcs, &entry) != LTECSI_OK || sent->mcs != mcs ||
        sent->modulation_order != entry.modulation_order) {
        checker_fault(review, CHECKER_MCS,
                      "the DCI's MCS %u is not MCS %u with %u bits a symbol (TS 36.213 7.1.7.1)",
                      mcs, sent->mcs, sent->modulation_order);
        return;
    }
    /* To a UE that has missed every DCI of a block so far, this is the initial transmission. */
    const checker_block *held = checker_held_block(review, b);
    const bool initial = review->grant->contents[b].attempt <= 1 || !held || !held->size_known;
    if (!entry.retransmission_only) {
        const uint32_t tbs = ltecsi_tbs(entry.tbs_index, tbs_column(review), layers);
        if (sent->tbs_bits != tbs) {
            checker_fault(review, CHECKER_MCS,
                          "MCS %u on %u PRBs and %u layers is %u bits, not %u (TS 36.213 7.1.7.2)",
                          mcs, review->n_prbs, layers, tbs, sent->tbs_bits);
        }
    } else if (initial) {
        checker_fault(review, CHECKER_MCS,
                      "MCS %u has no size, and the UE may have heard no DCI with one "
                      "(TS 36.213 7.1.7.2)",
                      mcs);
    }
    const uint64_t channel_bits = (uint64_t)review->n_res * entry.modulation_order * layers;
    if (initial && UINT64_C(100) * with_crcs(sent->tbs_bits) > 93 * channel_bits) {
        checker_fault(review, CHECKER_CODE_RATE,
                      "attempt %u puts %u bits with CRCs in %llu, above 0.93 (TS 36.213 7.1.7)",
                      review->grant->contents[b].attempt, with_crcs(sent->tbs_bits),
                      (unsigned long long)channel_bits);
    }
}

/* A block that a reconfiguration has left too large can never be decoded, so this holds for
 * retransmissions too. */
static void review_soft_buffer(checker_review *review, uint32_t b)
{
    const uint32_t bits = with_crcs(review->grant->transmission.blocks[b].tbs_bits);
    const uint32_t soft_bits = review->carrier->soft_bits.coded;
    if (UINT64_C(100) * bits > UINT64_C(93) * soft_bits) {
        checker_fault(review, CHECKER_CODE_RATE,
                      "%u bits with CRCs in a soft buffer of %u are above 0.93 "
                      "(TS 36.212 5.1.4.1.2)",
                      bits, soft_bits);
    }
}

static void review_contents(checker_review *review, uint32_t b)
{
    const ltecsi_contents *contents = &review->grant->contents[b];
    const uint32_t tbs_bits = review->grant->transmission.blocks[b].tbs_bits;
    uint32_t shared_out = 0;
    for (uint32_t bearer = 0; bearer < LTECSI_MAX_BEARERS; bearer++) {
        shared_out += contents->bearer_bytes[bearer];
    }
    if (contents->bytes > tbs_bits / 8 ||
        (contents->attempt == 1 && shared_out != contents->bytes)) {
        checker_fault(review, CHECKER_CONTENTS,
                      "a block of %u bytes holds %u, and its bearers' shares add up to %u",
                      tbs_bits / 8, contents->bytes, shared_out);
    }
    if (contents->attempt == 1 && tbs_bits < SMALLEST_USEFUL_BLOCK_BITS) {
        checker_fault(review, CHECKER_CONTENTS,
                      "a new block of %u bits is too small for an RLC PDU with its MAC subheader",
                      tbs_bits);
    }
}

/* TS 36.306 4.2.1.1 and 4.2.1.2 */
static void review_category(checker_review *review)
{
    const ltecsi_category_limits *limits = &review->ue->profile->limits;
    const ltecsi_tti tti = review->subframe->tti;
    struct checker_load *load = &review->ue->load[tti % CHECKER_RECENT_TTIS];
    if (load->tti != tti) {
        *load = (struct checker_load){.tti = tti};
    }
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
        const uint32_t bits = review->grant->transmission.blocks[b].tbs_bits;
        load->bits += bits;
        if (bits > limits->block_bits) {
            checker_fault(review, CHECKER_CATEGORY,
                          "a block of %u bits, where the UE takes %u (TS 36.306 4.2.1.2)", bits,
                          limits->block_bits);
        }
    }
    if (load->bits > limits->tti_bits) {
        checker_fault(review, CHECKER_CATEGORY,
                      "%u bits in the TTI, where the UE takes %u (TS 36.306 4.2.1.1)", load->bits,
                      limits->tti_bits);
    }
}

void checker_review_blocks(checker_review *review)
{
    const ltecsi_transmission *sent = &review->grant->transmission;
    const bool qam256 = review->carrier->config.alt_cqi_table != LTECSI_ALT_CQI_OFF &&
                        review->dci.format != LTECSI_DCI_1A;
    if (sent->qam256 != qam256) {
        checker_fault(review, CHECKER_MCS, "the UE reads the %s table (TS 36.213 7.1.7.1)",
                      qam256 ? "256QAM" : "64QAM");
    }
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
        const bool enabled = review->dci.blocks[b].enabled;
        if (enabled != (sent->blocks[b].tbs_bits > 0) ||
            enabled != (review->grant->contents[b].attempt > 0)) {
            checker_fault(review, CHECKER_DCI_BITS,
                          "the UE finds block %u %s, but it has %u bits at attempt %u "
                          "(TS 36.213 7.1.7.2)",
                          b, enabled ? "enabled" : "disabled", sent->blocks[b].tbs_bits,
                          review->grant->contents[b].attempt);
        } else if (enabled) {
            review_size(review, b, qam256 ? LTECSI_MCS_256QAM : LTECSI_MCS_64QAM);
            review_soft_buffer(review, b);
            review_contents(review, b);
        }
    }
    review_category(review);
}
