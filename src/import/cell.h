/* What a capture tells about a cell, and in which frame. */
#ifndef IMPORT_CELL_H
#define IMPORT_CELL_H

#include "import/field.h"

enum {
    CELL_MAX_MBSFN = 8
};

/* An enumerated fact is the index of its ASN.1 enumerator. */
typedef enum fact_id {
    FACT_DL_BANDWIDTH,
    FACT_UL_BANDWIDTH,
    FACT_PORTS,
    FACT_IDENTITY,
    FACT_CYCLIC_PREFIX,
    FACT_P_B,
    FACT_PAGING,
    FACT_PHICH_DURATION,
    FACT_PHICH_RESOURCE,
    FACT_TDD, /* 0 or 1 */
    FACT_SUBFRAME_ASSIGNMENT,
    FACT_SPECIAL_SUBFRAME,
    FACT_N1_PUCCH_AN,
    FACT_EARFCN,
    FACT_MBSFN, /* and those after it, each a packed cell_mbsfn */
    FACT_COUNT = FACT_MBSFN + CELL_MAX_MBSFN
} fact_id;

typedef struct fact {
    bool known;
    int32_t value;
    uint32_t frame; /* 0 if an option gave it */
} fact;

typedef struct cell_facts {
    fact of[FACT_COUNT];
} cell_facts;

typedef struct cell_mbsfn {
    int32_t period, offset, n_bits, allocation;
} cell_mbsfn;

cell_mbsfn cell_read_mbsfn(import_job *job, const field *pattern);
cell_mbsfn cell_unpack_mbsfn(int32_t packed);

/* Learns from a MIB, SIB1 or SIB2 anywhere in `message`. */
void cell_learn_broadcast(import_job *job, cell_facts *cell, const field *message);

/* The target of a handover keeps what MobilityControlInfo leaves out. */
void cell_learn_handover(import_job *job, cell_facts *cell, const field *mobility);

void cell_learn_scell(import_job *job, cell_facts *cell, const field *addition);

/* In TM3-6 and TM8, the size of the codebook subset restriction tells the CRS ports. */
void cell_learn_ports(import_job *job, cell_facts *cell, const field *config);

/* Takes from `other` what `cell` does not know. */
void cell_fill(cell_facts *cell, const cell_facts *other);

/* The same from the options. Fails if bandwidth, ports or duplex mode stay unknown. */
bool cell_complete(import_job *job, cell_facts *cell, uint32_t frame);

#endif
