/* The simulated UE's tables for PUCCH format 1b with channel selection, TS 36.213 10.1. */
#ifndef SIM_UE_CHANNEL_SELECTION_H
#define SIM_UE_CHANNEL_SELECTION_H

#include <stdbool.h>
#include <stdint.h>

/* A list of responses is a string of 'A' for ACK, 'N' for NACK and 'D' for DTX. */

typedef enum ue_selection_tables {
    UE_SELECTION_FDD = 0,       /* Tables 10.1.2.2.1-3 to -5 */
    UE_SELECTION_TDD_RELEASE_8, /* Tables 10.1.3-2 to -4 */
    UE_SELECTION_TDD            /* Tables 10.1.3-5 to -7, which 10.1.3.2-1 to -3 repeat */
} ue_selection_tables;

typedef struct ue_selection {
    bool sent;
    uint8_t resource; /* j of n_PUCCH,j */
    bool bits[2];
} ue_selection;

/* For 2 to 4 responses. */
ue_selection ue_select_channel(ue_selection_tables tables, const char *responses);

/* Two TDD cells with 3 or 4 responses each, in the order of their DAIs: Tables 10.1.3.2-5 and -6.
 * The PUSCH carries each cell's count, 0 to 3, in two bits. */
ue_selection ue_select_by_counts(const char *pcell, const char *scell);
uint32_t ue_selection_count(const char *responses);

#endif
