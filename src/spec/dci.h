/* What lies behind ltecsi/dci.h, for callers whose arguments are known to be good. */
#ifndef SPEC_DCI_H
#define SPEC_DCI_H

#include "ltecsi/config.h"
#include "ltecsi/dci.h"
#include "spec/rbg.h"

/* For `serving`, which is the PCell or an SCell of `ue`. Both have passed their checks. */
static inline bool dci_is_semi_open_loop(const ltecsi_serving_cell_config *serving)
{
    return serving->processes[0].semi_open_loop &&
           (serving->transmission_mode == 9 || serving->n_processes > 0);
}

/* Whether the UE's CSI request names aperiodic CSI-RS resources, and its width either way. */
bool dci_request_names_resources(const ltecsi_ue_config *ue);
uint8_t dci_csi_request_bits(const ltecsi_ue_config *ue);

ltecsi_dci_context dci_context_of(const ltecsi_ue_config *ue,
                                  const ltecsi_serving_cell_config *serving,
                                  const ltecsi_cell_config *cells);

static inline bool dci_is_bandwidth(uint32_t n_prbs)
{
    return n_prbs >= 6 && n_prbs <= LTECSI_MAX_PRBS;
}

/* Whether the context is in range, and its ports allow the format. */
bool dci_is_possible(const ltecsi_dci_context *context, ltecsi_dci_format format);

/* Formats 1A, 1B and 1D allocate one run of blocks (type 2); the others a bitmap (type 0 or 1). */
static inline bool dci_is_compact(ltecsi_dci_format format)
{
    return format == LTECSI_DCI_1A || format == LTECSI_DCI_1B || format == LTECSI_DCI_1D;
}

static inline bool dci_has_two_blocks(ltecsi_dci_format format)
{
    return format >= LTECSI_DCI_2;
}

/* TS 36.211 Table 6.3.3.2-1: of two codewords, the second takes the odd layer. */
static inline uint32_t dci_codeword_layers(uint32_t layers, uint32_t n_codewords, uint32_t codeword)
{
    return n_codewords == 1 ? layers : (layers + codeword) / 2;
}

#endif
