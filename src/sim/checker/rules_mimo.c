/* The scheme, layers, ports and precoder that the UE reads from a DCI, against those sent. */
#include "sim/checker/frame.h"
#include "sim/checker/review.h"

enum {
    FOUR_PORT_PMIS = 16,
    REPORT_DELAY = 4
};

static const ltecsi_mimo reserved = {.layers = 0};

static bool has_two_blocks(const ltecsi_dci *dci)
{
    return dci->blocks[0].enabled && dci->blocks[1].enabled;
}

static ltecsi_mimo on_layers(ltecsi_scheme scheme, uint32_t layers)
{
    return (ltecsi_mimo){.scheme = scheme, .layers = (uint8_t)layers};
}

static ltecsi_mimo closed_loop(uint32_t layers, uint32_t pmi, bool reported)
{
    ltecsi_mimo mimo = on_layers(LTECSI_SCHEME_CLOSED_LOOP, layers);
    mimo.pmi = reported ? 0 : (uint8_t)pmi;
    mimo.reported_pmi = reported;
    return mimo;
}

/* TS 36.212 Tables 5.3.3.1.5-4 and -5 */
static ltecsi_mimo read_format_2(const ltecsi_dci *dci, uint32_t ports)
{
    const uint32_t value = dci->precoding_info;
    const bool two = has_two_blocks(dci);
    if (!two && value == 0) {
        return on_layers(LTECSI_SCHEME_DIVERSITY, 1);
    }
    if (ports == 4) {
        /* Each number of layers has its 16 TPMIs, and then the reported PMIs. */
        const uint32_t row = two ? value : value - 1;
        const uint32_t layers = (two ? 2 : 1) + row / (FOUR_PORT_PMIS + 1);
        const uint32_t pmi = row % (FOUR_PORT_PMIS + 1);
        return layers <= (two ? 4U : 2U) ? closed_loop(layers, pmi, pmi == FOUR_PORT_PMIS)
                                         : reserved;
    }
    if (two) {
        return value <= 2 ? closed_loop(2, value, value == 2) : reserved;
    }
    ltecsi_mimo mimo = closed_loop(1, value - 1, value >= 5);
    mimo.second_column = value == 6;
    return value <= 6 ? mimo : reserved;
}

/* TS 36.212 Table 5.3.3.1.5A-2 */
static ltecsi_mimo read_format_2a(const ltecsi_dci *dci, uint32_t ports)
{
    const uint32_t value = ports == 4 ? dci->precoding_info : 0;
    if (has_two_blocks(dci)) {
        return value <= 2 ? on_layers(LTECSI_SCHEME_LARGE_DELAY_CDD, 2 + value) : reserved;
    }
    if (value == 0) {
        return on_layers(LTECSI_SCHEME_DIVERSITY, 1);
    }
    return value == 1 ? on_layers(LTECSI_SCHEME_LARGE_DELAY_CDD, 2) : reserved;
}

/* TS 36.212 Table 5.3.3.1.5B-1. A host that runs HARQ writes the NDIs, and so the port. */
static ltecsi_mimo read_format_2b(const checker_review *review)
{
    const ltecsi_dci *dci = &review->dci;
    ltecsi_mimo mimo = on_layers(LTECSI_SCHEME_DMRS, has_two_blocks(dci) ? 2 : 1);
    mimo.scrambling_id = dci->scrambling_id;
    if (mimo.layers == 1) {
        mimo.port_8 = review->check->options.host_harq ? review->grant->transmission.port_8
                                                       : dci->blocks[dci->blocks[0].enabled].ndi;
    }
    return mimo;
}

/* TS 36.212 Table 5.3.3.1.5C-1 */
static ltecsi_mimo read_format_2c(const ltecsi_dci *dci)
{
    static const uint8_t layers[2][8] = {{1, 1, 1, 1, 2, 3, 4, 0}, {2, 2, 3, 4, 5, 6, 7, 8}};
    const bool two = has_two_blocks(dci);
    const uint32_t value = dci->antenna_ports;
    ltecsi_mimo mimo = on_layers(LTECSI_SCHEME_DMRS, value < 8 ? layers[two][value] : 0);
    mimo.scrambling_id = value == 1 || (!two && value == 3);
    mimo.port_8 = !two && (value == 2 || value == 3);
    mimo.re_mapping_set = dci->format == LTECSI_DCI_2D ? dci->re_mapping_set : 0;
    return mimo;
}

/* TS 36.213 Table 7.1-5 */
static ltecsi_mimo read_mimo(const checker_review *review)
{
    const ltecsi_dci *dci = &review->dci;
    const ltecsi_cell_config *cell = &review->cell->config;
    const uint32_t mode = review->carrier->config.transmission_mode;
    const bool on_port_0 = cell->crs_ports == 1 || mode == 1;
    const ltecsi_mimo plain =
        on_layers(on_port_0 ? LTECSI_SCHEME_PORT_0 : LTECSI_SCHEME_DIVERSITY, 1);
    switch (dci->format) {
    case LTECSI_DCI_1A:
        return mode >= 9 && checker_is_mbsfn(cell, cell->pdsch.mbsfn, review->subframe->tti)
                   ? on_layers(LTECSI_SCHEME_DMRS, 1)
                   : plain;
    case LTECSI_DCI_1:
        return mode == 7 ? on_layers(LTECSI_SCHEME_PORT_5, 1) : plain;
    case LTECSI_DCI_1B:
        return closed_loop(1, dci->precoding_info, dci->pmi_confirmation);
    case LTECSI_DCI_1D:
        return (ltecsi_mimo){.scheme = LTECSI_SCHEME_MULTI_USER,
                             .layers = 1,
                             .pmi = dci->precoding_info,
                             .half_power = !dci->full_power};
    case LTECSI_DCI_2:
        return read_format_2(dci, cell->crs_ports);
    case LTECSI_DCI_2A:
        return read_format_2a(dci, cell->crs_ports);
    case LTECSI_DCI_2B:
        return read_format_2b(review);
    default:
        return read_format_2c(dci);
    }
}

/* TS 36.212 Tables 5.3.3.1.5-1 and -2 */
static uint32_t codeword_of(const ltecsi_dci *dci, uint32_t block)
{
    const bool swapped = dci->swap && (dci->format == LTECSI_DCI_2 || dci->format == LTECSI_DCI_2A);
    return has_two_blocks(dci) ? block ^ swapped : 0;
}

/* TS 36.211 Table 6.3.3.2-1 */
uint32_t checker_block_layers(const checker_review *review, uint32_t block)
{
    const uint32_t layers = review->mimo.layers;
    return has_two_blocks(&review->dci) ? (layers + codeword_of(&review->dci, block)) / 2 : layers;
}

static void review_codewords(checker_review *review)
{
    for (uint32_t b = 0; b < LTECSI_MAX_CODEWORDS; b++) {
        const ltecsi_block *sent = &review->grant->transmission.blocks[b];
        if (!review->dci.blocks[b].enabled || sent->tbs_bits == 0) {
            continue;
        }
        const uint32_t layers = checker_block_layers(review, b);
        if (sent->layers != layers || sent->codeword != codeword_of(&review->dci, b)) {
            checker_fault(review, CHECKER_MIMO,
                          "the UE takes block %u from %u layers of codeword %u, not %u of %u "
                          "(TS 36.211 6.3.3.2)",
                          b, layers, codeword_of(&review->dci, b), sent->layers, sent->codeword);
        }
        const checker_block *held = checker_held_block(review, b);
        const bool resent =
            review->grant->contents[b].attempt > 1 && held && (held->layer_counts >> layers & 1);
        if (layers > 1 && !has_two_blocks(&review->dci) && !resent) {
            checker_fault(review, CHECKER_MIMO,
                          "a lone block has %u layers only if it had them before "
                          "(TS 36.212 5.3.3.1.5)",
                          layers);
        }
    }
}

/* NULL if the UE has no such CSI process. */
static const ltecsi_process_config *process_of(const ltecsi_serving_cell_config *config,
                                               uint32_t id)
{
    for (uint32_t i = 0; i < config->n_processes; i++) {
        if (config->processes[i].id == id) {
            return &config->processes[i];
        }
    }
    return config->n_processes ? NULL : &config->processes[0];
}

/* The ports that the precoder spans. */
static uint32_t antenna_ports(const checker_review *review)
{
    const ltecsi_transmission *sent = &review->grant->transmission;
    const ltecsi_serving_cell_config *config = &review->carrier->config;
    const uint32_t crs_ports = review->cell->config.crs_ports;
    if (review->mimo.scheme != LTECSI_SCHEME_DMRS || config->transmission_mode < 9) {
        return crs_ports;
    }
    const ltecsi_process_config *process = process_of(config, sent->process);
    if (!process || sent->cri >= LTECSI_MAX_RESOURCES) {
        return 0;
    }
    if (process->hybrid.csi_rs_ports != 0) {
        return sent->cri == 0 ? process->hybrid.csi_rs_ports : 0;
    }
    return process->emimo_type == LTECSI_EMIMO_CLASS_A ? 2U * process->panel.n1 * process->panel.n2
                                                       : process->csi_rs_ports[sent->cri];
}

/* TS 36.212 5.2.2.6, and TS 36.211 6.10.3.2 for the extended prefix. */
static void review_layer_count(checker_review *review)
{
    const ltecsi_serving_cell_config *config = &review->carrier->config;
    const uint32_t layers = review->mimo.layers;
    uint32_t limit = review->ue->profile->limits.min_layers;
    if (config->max_layers) {
        limit = config->max_layers;
    } else if (config->transmission_mode >= 9 && config->supported_layers) {
        limit = config->supported_layers;
    }
    if (config->processes[0].semi_open_loop && review->grant->transmission.half_power) {
        checker_fault(review, CHECKER_MIMO,
                      "semiOpenLoop takes both ports 7 and 8, so it cannot share them (TS 36.212 "
                      "Table 5.3.3.1.5C-6)");
    }
    if (layers > limit) {
        checker_fault(review, CHECKER_MIMO, "%u layers, but the UE has %u (TS 36.306 4.2.3.1)",
                      layers, limit);
    }
    if (review->mimo.scheme == LTECSI_SCHEME_DMRS && review->cell->config.extended_cp &&
        layers > 2) {
        checker_fault(review, CHECKER_MIMO,
                      "the extended prefix has no ports 9-14 (TS 36.211 6.10.3.2)");
    }
}

/* The precoder of a DM-RS is the eNB's own affair, but it must exist. One for each RBG keeps
 * PRB bundling under any allocation, since no precoding group lies in two RBGs (TS 36.213 7.1.6.5).
 */
static void review_free_precoder(checker_review *review)
{
    const ltecsi_transmission *sent = &review->grant->transmission;
    ltecsi_pmi counts = {0};
    if (sent->pmi_rank < sent->layers || sent->codebook.ports != antenna_ports(review) ||
        ltecsi_codebook_size(&sent->codebook, sent->pmi_rank, &counts) != LTECSI_OK) {
        checker_fault(review, CHECKER_MIMO,
                      "%u layers from a precoder of rank %u for %u ports, on %u ports "
                      "(TS 36.213 7.2.4)",
                      sent->layers, sent->pmi_rank, sent->codebook.ports, antenna_ports(review));
        return;
    }
    for (uint32_t rbgs = review->grant->rbgs; rbgs; rbgs &= rbgs - 1) {
        const uint32_t i2 = sent->rbg_i2[__builtin_ctz(rbgs)];
        if (sent->pmi.i1 >= counts.i1 || sent->pmi.i12 >= counts.i12 || i2 >= counts.i2 ||
            sent->pmi.i13 >= counts.i13 || sent->pmi.rpi >= counts.rpi) {
            checker_fault(review, CHECKER_MIMO,
                          "the codebook has no precoder %u, %u, %u at rank %u (TS 36.213 7.2.4)",
                          sent->pmi.i1, sent->pmi.i12, i2, sent->pmi_rank);
        }
    }
}

/* NULL unless that report has PMIs for these layers. */
static const checker_pmi_report *last_pusch_report(const checker_review *review)
{
    const checker_pmi_report *reports = review->carrier->history.reports;
    for (uint32_t i = 0; i < CHECKER_REPORTS; i++) {
        if (reports[i].tti > review->subframe->tti - REPORT_DELAY) {
            continue;
        }
        const bool takes_a_column = review->dci.format == LTECSI_DCI_2 &&
                                    review->cell->config.crs_ports == 2 && reports[i].rank == 2;
        return reports[i].rank == review->mimo.layers || takes_a_column ? &reports[i] : NULL;
    }
    return NULL;
}

/* On CRS the UE must know the precoder: TS 36.212 5.3.3.1.3A and 5.3.3.1.5. */
static void review_signalled_precoder(checker_review *review)
{
    const ltecsi_transmission *sent = &review->grant->transmission;
    const ltecsi_mimo *mimo = &review->mimo;
    const uint32_t ports = review->cell->config.crs_ports;
    if (sent->pmi_rank != mimo->layers || sent->codebook.ports != ports ||
        sent->codebook.kind != (ports == 4 ? LTECSI_CODEBOOK_4TX : LTECSI_CODEBOOK_2TX)) {
        checker_fault(review, CHECKER_MIMO,
                      "the precoder is not one of rank %u for %u CRS ports (TS 36.211 6.3.4.2.3)",
                      mimo->layers, ports);
    }
    const checker_pmi_report *report = mimo->reported_pmi ? last_pusch_report(review) : NULL;
    if (mimo->reported_pmi && !report) {
        checker_fault(review, CHECKER_MIMO,
                      "the UE's last PUSCH report, 4 or more subframes ago, has no PMI for %u "
                      "layers (TS 36.212 5.3.3.1.5)",
                      mimo->layers);
        return;
    }
    for (uint32_t rbgs = review->grant->rbgs; rbgs; rbgs &= rbgs - 1) {
        const uint32_t rbg = (uint32_t)__builtin_ctz(rbgs);
        uint32_t pmi = report ? report->rbg_pmi[rbg] : mimo->pmi;
        if (report && report->rank != mimo->layers) {
            /* The columns of the two rank-2 matrices are the four rank-1 vectors, in order. */
            pmi = 2 * pmi + mimo->second_column;
        }
        if (sent->rbg_i2[rbg] != pmi) {
            checker_fault(review, CHECKER_MIMO,
                          "RBG %u has PMI %u, but the UE takes %u from %s (TS 36.212 5.3.3.1.5)",
                          rbg, sent->rbg_i2[rbg], pmi,
                          report ? "its last PUSCH report" : "the DCI");
        }
    }
}

/* TS 36.213 7.1.9 and 7.1.10 */
static void review_point(checker_review *review)
{
    const ltecsi_transmission *sent = &review->grant->transmission;
    const ltecsi_pdsch_config *pdsch = &review->carrier->config.pdsch;
    const uint32_t set = review->mimo.re_mapping_set;
    if (sent->re_mapping_set != set || (set > 0 && set >= pdsch->n_re_mapping_sets)) {
        checker_fault(review, CHECKER_MIMO,
                      "it is sent by RE-mapping set %u, and the DCI names %u of the UE's %u "
                      "(TS 36.213 7.1.9)",
                      sent->re_mapping_set, set, pdsch->n_re_mapping_sets);
        return;
    }
    const uint32_t named = pdsch->re_mapping_sets[set].process_id;
    if (pdsch->n_re_mapping_sets > 0 && named != 0 && sent->pmi_rank > 0 &&
        named != sent->process) {
        checker_fault(review, CHECKER_MIMO,
                      "it comes from the point of process %u, but RE-mapping set %u is co-located "
                      "with process %u (TS 36.213 7.1.10)",
                      sent->process, set, named);
    }
}

bool checker_review_mimo(checker_review *review)
{
    const ltecsi_transmission *sent = &review->grant->transmission;
    const ltecsi_mimo mimo = review->mimo = read_mimo(review);
    if (mimo.layers == 0) {
        checker_fault(review, CHECKER_MIMO,
                      "the precoding or port field is reserved (TS 36.212 5.3.3.1.5 to 5C)");
        return false;
    }
    const bool on_dmrs = mimo.scheme == LTECSI_SCHEME_DMRS;
    if (sent->scheme != mimo.scheme || sent->layers != mimo.layers || sent->port_8 != mimo.port_8 ||
        (!on_dmrs && sent->half_power != mimo.half_power)) {
        checker_fault(review, CHECKER_MIMO,
                      "the UE reads scheme %d, %u layers, port 8 %d and half power %d, but is sent "
                      "%d, %u, %d and %d (TS 36.213 Table 7.1-5)",
                      (int)mimo.scheme, mimo.layers, mimo.port_8, mimo.half_power,
                      (int)sent->scheme, sent->layers, sent->port_8, sent->half_power);
    }
    review_layer_count(review);
    review_codewords(review);
    if (mimo.scheme == LTECSI_SCHEME_CLOSED_LOOP || mimo.scheme == LTECSI_SCHEME_MULTI_USER) {
        review_signalled_precoder(review);
    } else if (on_dmrs) {
        review_point(review);
        if (sent->pmi_rank > 0) {
            review_free_precoder(review);
        }
    }
    return true;
}
