/* The checker's own reader of downlink assignments, TS 36.212 5.3.3.1. */
#ifndef SIM_CHECKER_DCI_READER_H
#define SIM_CHECKER_DCI_READER_H

#include "ltecsi/config.h"
#include "ltecsi/dci.h"

/* What a UE knows before it reads a DCI for one of its serving cells. */
typedef struct checker_dci_layout {
    const ltecsi_cell_config *cell;
    const ltecsi_pdsch_config *ue;
    bool tdd_pcell;
    uint32_t csi_request_bits;
    bool semi_open_loop;
} checker_dci_layout;

uint32_t checker_dci_size(const checker_dci_layout *layout, ltecsi_dci_format format, bool common);

/*
 * Reads `bytes`, of checker_dci_size() bits, as the format and search space of `dci`, and writes
 * the fields over those of `dci`. Returns the name of the first that was different, or NULL.
 */
const char *checker_read_dci(const checker_dci_layout *layout,
                             const uint8_t bytes[LTECSI_MAX_DCI_BYTES], ltecsi_dci *dci);

bool checker_format_has_two_blocks(ltecsi_dci_format format);

#endif
