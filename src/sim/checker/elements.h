/* The checker's own count of PDSCH resource elements: it marks each signal on a grid. */
#ifndef SIM_CHECKER_ELEMENTS_H
#define SIM_CHECKER_ELEMENTS_H

#include "sim/checker/prbs.h"

typedef struct checker_pdsch {
    const ltecsi_cell_config *cell;
    const ltecsi_pdsch_config *ue;
    uint8_t transmission_mode;
    bool on_pcell;
    bool semi_open_loop;
    bool cdm8_on_24_ports;
    ltecsi_tti tti;
    uint32_t control_symbols;
    checker_prbs prbs;
    ltecsi_mimo mimo;
} checker_pdsch;

uint32_t checker_first_symbol(const checker_pdsch *pdsch);

/* Of one layer. */
uint32_t checker_count_elements(const checker_pdsch *pdsch);

/* Finds the lowest of its PRBs that the scheme must leave to the PBCH and the synchronisation
 * signals. */
bool checker_find_barred_prb(const checker_pdsch *pdsch, uint32_t *barred);

#endif
