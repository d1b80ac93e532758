/* Whether the UE looks for this DCI, and whether its bits say what the grant says. */
#include "sim/checker/dci_reader.h"
#include "sim/checker/frame.h"
#include "sim/checker/review.h"

/* TS 36.213 Table 7.1-5 */
static ltecsi_dci_format format_of_mode(uint32_t mode)
{
    static const ltecsi_dci_format formats[] = {
        LTECSI_DCI_1,  LTECSI_DCI_1, LTECSI_DCI_2A, LTECSI_DCI_2,  LTECSI_DCI_1D,
        LTECSI_DCI_1B, LTECSI_DCI_1, LTECSI_DCI_2B, LTECSI_DCI_2C, LTECSI_DCI_2D,
    };
    return formats[mode - 1];
}

static checker_dci_layout layout_of(const checker_review *review, const checker_profile *profile,
                                    const checker_carrier *carrier)
{
    return (checker_dci_layout){.cell = &review->cell->config,
                                .ue = &carrier->config.pdsch,
                                .tdd_pcell = review->pcell->duplex == LTECSI_TDD,
                                .csi_request_bits = profile->csi_request_bits,
                                .semi_open_loop = carrier->config.processes[0].semi_open_loop};
}

/* Whether format 1A in the common search space is as long as the format of the UE's mode. */
static bool sizes_coincide(const checker_review *review)
{
    const ltecsi_serving_cell_config *config = &review->carrier->config;
    const checker_dci_layout layout = layout_of(review, review->ue->profile, review->carrier);
    return config->scell_index == 0 &&
           checker_dci_size(&layout, format_of_mode(config->transmission_mode), false) ==
               checker_dci_size(&layout, LTECSI_DCI_1A, true);
}

/* TS 36.213 9.1.1: where candidates of both search spaces have one size and one first CCE, the UE
 * reads only that of its own, or with a carrier indicator only the common one. */
static void review_shared_start(checker_review *review)
{
    const ltecsi_grant *grant = review->grant;
    const bool common = grant->dci.common_search_space;
    const bool loses = review->carrier->config.pdsch.carrier_indicator
                           ? grant->dci.format != LTECSI_DCI_1A
                           : common;
    if (!loses || review->check->options.host_pdcch || !sizes_coincide(review)) {
        return;
    }
    const ltecsi_tti tti = review->subframe->tti;
    const uint32_t n_cces = checker_cce_count(&review->cell->config, tti, review->cfi);
    const checker_search_space other = {.common = !common, .rnti = grant->transmission.rnti};
    for (uint8_t level = 1; level <= 8; level *= 2) {
        if (checker_is_candidate(other, tti, n_cces,
                                 (ltecsi_cce_location){grant->pdcch.first_cce, level})) {
            checker_fault(review, CHECKER_SEARCH_SPACE,
                          "at CCE %u the UE takes this size for a DCI of its other search space "
                          "(TS 36.213 9.1.1)",
                          grant->pdcch.first_cce);
        }
    }
}

static bool review_format(checker_review *review)
{
    const ltecsi_grant *grant = review->grant;
    const ltecsi_dci_format format = grant->dci.format;
    const uint32_t mode = review->carrier->config.transmission_mode;
    if (format != LTECSI_DCI_1A && format != format_of_mode(mode)) {
        checker_fault(review, CHECKER_DCI_FORMAT, "TM%u has no such format (TS 36.213 Table 7.1-5)",
                      mode);
        return false;
    }
    if (grant->transmission.format != format) {
        checker_fault(review, CHECKER_DCI_FORMAT, "the transmission names another format");
    }
    const bool reconfiguring = review->ue->waiting && !review->check->options.host_pdcch;
    if (format != LTECSI_DCI_1A && (review->ue->fallback || reconfiguring)) {
        checker_fault(review, CHECKER_DCI_FORMAT, "only format 1A is safe %s",
                      reconfiguring ? "during a reconfiguration" : "in the host's fallback");
    }
    if (grant->dci.common_search_space &&
        (format != LTECSI_DCI_1A || review->carrier->config.scell_index != 0)) {
        checker_fault(review, CHECKER_SEARCH_SPACE,
                      "the common search space is for format 1A on the PCell (TS 36.213 9.1.1)");
    }
    review_shared_start(review);
    return true;
}

/* Until it confirms, the UE may be using either configuration, and must find the DCI in both. That
 * cannot be asked where the common search space is lost to the one in force. */
static void review_waiting_layout(checker_review *review, uint32_t size)
{
    const checker_carrier *next = checker_carrier_on(review->ue->waiting, review->subframe->cell);
    if (!next || review->dci.format != LTECSI_DCI_1A || review->dci.common_search_space ||
        review->check->options.host_pdcch ||
        (!review->carrier->config.pdsch.carrier_indicator && sizes_coincide(review))) {
        return;
    }
    const checker_dci_layout layout = layout_of(review, review->ue->waiting, next);
    const uint32_t next_size = checker_dci_size(&layout, LTECSI_DCI_1A, false);
    if (next_size != size ||
        next->config.pdsch.carrier_indicator != review->carrier->config.pdsch.carrier_indicator) {
        checker_fault(review, CHECKER_DCI_FORMAT,
                      "the waiting configuration reads it otherwise, in %u bits for %u; only the "
                      "common search space is safe (TS 36.212 5.3.3.1.3)",
                      next_size, size);
    }
}

static void review_bits(checker_review *review)
{
    const ltecsi_grant *grant = review->grant;
    const ltecsi_serving_cell_config *config = &review->carrier->config;
    const checker_dci_layout layout = layout_of(review, review->ue->profile, review->carrier);
    const bool common = grant->dci.common_search_space;
    const uint32_t size = checker_dci_size(&layout, grant->dci.format, common);
    if (grant->dci_bits != size) {
        checker_fault(review, CHECKER_DCI_BITS, "it has %u bits, not %u (TS 36.212 5.3.3.1)",
                      grant->dci_bits, size);
        return;
    }
    const char *field = checker_read_dci(&layout, grant->dci_bytes, &review->dci);
    if (field) {
        checker_fault(review, CHECKER_DCI_BITS, "the bits have another %s (TS 36.212 5.3.3.1)",
                      field);
    }
    if (config->pdsch.carrier_indicator && !common && review->dci.carrier != config->scell_index) {
        checker_fault(review, CHECKER_DCI_BITS, "carrier indicator %u is not ServCellIndex %u",
                      review->dci.carrier, config->scell_index);
    }
    review_waiting_layout(review, size);
}

/* A host that has not asked for small grants reads only `rbgs`, and takes them for type 0 or a
 * localized run. */
static void review_granularity(checker_review *review, const checker_prbs *named)
{
    const checker_prbs whole = checker_prbs_of_rbgs(&review->cell->config, review->grant->rbgs);
    if (review->dci.allocation != LTECSI_ALLOCATION_PLAIN || !checker_same_prbs(named, &whole)) {
        checker_fault(review, CHECKER_ALLOCATION,
                      "without small_grants, a grant is whole RBGs of type 0 or a localized run");
    }
}

static void review_named_prbs(checker_review *review)
{
    const ltecsi_cell_config *cell = &review->cell->config;
    const uint32_t rbgs = review->grant->rbgs;
    checker_prbs named;
    const char *obstacle = checker_allocated_prbs(cell, &review->dci, &named);
    if (obstacle) {
        checker_fault(review, CHECKER_ALLOCATION, "%s (TS 36.213 7.1.6)", obstacle);
        return;
    }
    if (checker_touched_rbgs(cell, &named) != rbgs) {
        checker_fault(review, CHECKER_ALLOCATION,
                      "the DCI does not name RBGs %#x, but PRBs in %#x (TS 36.213 7.1.6)", rbgs,
                      checker_touched_rbgs(cell, &named));
        return;
    }
    if (!review->check->options.small_grants) {
        review_granularity(review, &named);
    }
    review->prbs = named;
}

static bool review_allocation(checker_review *review)
{
    const ltecsi_cell_config *cell = &review->cell->config;
    const uint32_t rbgs = review->grant->rbgs;
    const uint32_t n_rbgs = checker_rbg_count(cell);
    if (rbgs == 0 || rbgs >> n_rbgs) {
        checker_fault(review, CHECKER_ALLOCATION, "RBGs %#x are not some of the cell's %u", rbgs,
                      n_rbgs);
        return false;
    }
    review_named_prbs(review);
    review->n_prbs = checker_count_prbs(&review->prbs);
    if (review->grant->transmission.n_prbs != review->n_prbs) {
        checker_fault(review, CHECKER_ALLOCATION, "the allocation is %u PRBs, not %u",
                      review->n_prbs, review->grant->transmission.n_prbs);
    }
    return true;
}

bool checker_review_dci(checker_review *review)
{
    review->dci = review->grant->dci;
    if (!review_format(review)) {
        return false;
    }
    if (!checker_format_has_two_blocks(review->dci.format)) {
        review->dci.blocks[0].enabled = true;
        review->dci.blocks[1].enabled = false;
    }
    if (!review->check->options.host_harq) {
        review_bits(review);
    }
    if (!review->dci.blocks[0].enabled && !review->dci.blocks[1].enabled) {
        checker_fault(review, CHECKER_DCI_BITS, "both blocks are disabled (TS 36.213 7.1.7.2)");
        return false;
    }
    return review_allocation(review);
}
