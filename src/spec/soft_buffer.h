/*
 * The soft bits that a UE has for one transport block, N_IR of TS 36.212 5.1.4.1.2.
 *
 * Rate matching never sends more different bits than that. It repeats them, so a block's code rate
 * cannot fall below its size over N_IR, however many REs and retransmissions it gets.
 *
 * Carrier aggregation leaves N_IR as it is. TS 36.213 7.1.8 only lets the UE keep fewer bits of a
 * block that it has failed to decode, which does not limit a first transmission.
 */
#ifndef SPEC_SOFT_BUFFER_H
#define SPEC_SOFT_BUFFER_H

#include "ltecsi/base.h"

/* What decides it for one serving cell of a UE. */
typedef struct soft_buffer_config {
    uint8_t category, category_dl; /* as category_limits() takes them */
    uint8_t transmission_mode;
    uint8_t configured_layers; /* maxLayersMIMO, or 0 */
    uint8_t layers;            /* the most that the UE can receive here */
    uint8_t harq_processes;
    bool qam256; /* altCQI-Table is configured */
    bool bl_ce;
} soft_buffer_config;

uint32_t soft_buffer_bits(const soft_buffer_config *config);

/* A transport block of up to this many bits has a code rate of at most 0.93 in `soft_bits`. */
uint32_t soft_buffer_block_bits(uint32_t soft_bits);

#endif
