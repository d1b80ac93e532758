/* The configuration of a UE's HARQ-ACK: its checks, and whether the library can read its answers.
 */
#ifndef CONFIG_HARQ_ACK_H
#define CONFIG_HARQ_ACK_H

#include "ltecsi/config.h"

enum {
    /* Of HARQ-ACK in format 3, TS 36.212 5.2.3.1. */
    FORMAT_3_TDD_ACK_BITS = 20,
    FORMAT_3_ACK_BITS = 21,
    FORMAT_3_PLAIN_CELLS = 5 /* with more, spatial bundling is a matter of configuration */
};

/* Why the raw HARQ-ACK of a UE cannot be read. Such a UE is still scheduled. */
typedef enum ack_obstacle {
    ACK_READABLE = 0,
    ACK_COVERAGE_ENHANCEMENT,
    ACK_ADAPTIVE_CODEBOOK,
    ACK_NO_FORMAT,
    ACK_NO_SELECTION_LIST,
    ACK_NO_FORMAT_3_LIST,
    ACK_NO_WIDE_LIST,
    ACK_WINDOW_BEYOND_SELECTION,
    ACK_WINDOW_BEYOND_FORMAT_3,
    ACK_WINDOW_BEYOND_FORMAT_5
} ack_obstacle;

/* Both take a UE whose serving cells have each passed their checks. */
bool check_harq_ack(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                    ltecsi_error *error);
ack_obstacle harq_ack_obstacle(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells);

/* Whether the UE sends a count of its ACKs beside CSI (TS 36.213 Table 7.3-1), and the host has
 * named some PUCCH resource or mode, so that the scheduler is to keep that count exact. */
bool harq_ack_limits_windows(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells);

/* Names the field and the reason. Returns false. */
bool harq_ack_refuse(ack_obstacle obstacle, ltecsi_error *error);

/* Whether any member is set. */
bool harq_ack_is_configured(const ltecsi_harq_ack_config *config);

/* The values of the TPC field that name a resource; 0 if the UE has no lists. */
uint32_t harq_ack_indicators(const ltecsi_ue_config *ue);

/* How many lists n1PUCCH-AN-CS-List has. */
uint32_t harq_ack_selection_lists(const ltecsi_harq_ack_config *config);

/* The transport blocks that a transmission mode allows, TS 36.212 5.2.3.1. */
static inline uint32_t harq_ack_blocks_of_mode(uint32_t mode)
{
    return mode == 3 || mode == 4 || mode >= 8 ? 2 : 1;
}

#endif
