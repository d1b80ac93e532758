/*
 * Downlink assignments on the PDCCH, TS 36.212 5.3.3.1, as fields and as bits: for a C-RNTI, with
 * allocation type 0, 1 or 2. All are pure functions, safe from any thread.
 */
#ifndef LTECSI_DCI_H
#define LTECSI_DCI_H

#include "ltecsi/pdsch.h"

LTECSI_BEGIN_DECLS

typedef enum ltecsi_dci_format {
    LTECSI_DCI_1A = 0,
    LTECSI_DCI_1,
    LTECSI_DCI_1B,
    LTECSI_DCI_1D,
    LTECSI_DCI_2,
    LTECSI_DCI_2A,
    LTECSI_DCI_2B,
    LTECSI_DCI_2C,
    LTECSI_DCI_2D
} ltecsi_dci_format;

/* Such as "1A". Never NULL. */
LTECSI_API const char *ltecsi_dci_format_name(ltecsi_dci_format format);

/* What decides the layout and the meaning of a UE's DCIs for one serving cell. */
typedef struct ltecsi_dci_context {
    uint8_t n_prbs;
    uint8_t ul_prbs; /* 0: the same */
    uint8_t crs_ports;
    uint8_t transmission_mode;
    bool tdd, tdd_pcell;         /* the duplex of this cell, and that of the UE's PCell */
    uint8_t subframe_assignment; /* of this cell */
    uint8_t csi_request_bits;    /* of format 0 in the UE's search space: 1-5; 0 means 1 */
    bool carrier_indicator, aperiodic_srs, no_uplink; /* as in ltecsi_pdsch_config */
    bool semi_open_loop; /* formats 2C and 2D have a 1-bit field for the antenna ports */
    /* The caller reads ltecsi_dci.allocation, so ltecsi_dci_unpack() may give it any kind. */
    bool all_allocations;
    uint8_t spare[3];
} ltecsi_dci_context;

/* How a DCI names its PRBs, TS 36.213 7.1.6. ltecsi_dci_prbs() lists them for every kind. */
typedef enum ltecsi_allocation {
    /* In formats 1A, 1B and 1D, localized type 2: a run of PRBs. In the others, type 0: RBGs. */
    LTECSI_ALLOCATION_PLAIN = 0,
    /* Formats 1 and 2 to 2D, in cells of over 10 PRBs: single PRBs of one subset of the RBGs. Bit i
     * of `rbgs` is then bit i of the type 1 bitmap, counted from the first on the air. The bitmap
     * covers the lowest PRBs of the subset, or if shifted the highest. */
    LTECSI_ALLOCATION_TYPE_1,
    LTECSI_ALLOCATION_TYPE_1_SHIFTED,
    /* Formats 1A, 1B and 1D: `first_prb` and `n_prbs` are a run of virtual resource blocks, which
     * lie on other PRBs in each slot (TS 36.211 6.2.3.2). Only cells of 50 PRBs and more have the
     * second gap, and there a run has at most 16 blocks with either gap. */
    LTECSI_ALLOCATION_DISTRIBUTED,
    LTECSI_ALLOCATION_DISTRIBUTED_GAP_2
} ltecsi_allocation;

typedef struct ltecsi_dci_block {
    bool enabled; /* if not, formats 2 to 2D send MCS 0 with RV 1, which no enabled block may */
    uint8_t mcs;
    uint8_t rv;
    bool ndi;
} ltecsi_dci_block;

/* The values are those on the air, except for the allocation. A field that the format lacks is
 * ignored. Formats 1 to 1D have only blocks[0]. */
typedef struct ltecsi_dci {
    ltecsi_dci_format format;
    uint32_t rbgs;             /* 1, 2 to 2D: bit g is RBG g, unless `allocation` is type 1 */
    uint8_t first_prb, n_prbs; /* 1A, 1B, 1D */
    ltecsi_dci_block blocks[LTECSI_MAX_CODEWORDS];
    bool common_search_space; /* 1A: no field, but it is shorter there */
    uint8_t carrier;          /* the carrier indicator: the ServCellIndex, 0-7 */
    uint8_t harq_process;
    uint8_t tpc; /* for the PUCCH: 1 keeps the power */
    uint8_t dai;
    bool srs_request;
    bool swap; /* 2, 2A: the first block goes on codeword 1 */
    /* ltecsi_dci_set_mimo() fills in the next six. */
    uint8_t precoding_info; /* 2, 2A; the TPMI of 1B and 1D */
    bool pmi_confirmation;  /* 1B */
    bool full_power;        /* 1D: the downlink power offset */
    bool scrambling_id;     /* 2B */
    uint8_t antenna_ports;  /* 2C, 2D: ports, scrambling identity and layers */
    uint8_t re_mapping_set; /* 2D */

    uint8_t padding;    /* ignored, because release 1.0 did not ask for it to be zero */
    uint8_t allocation; /* an ltecsi_allocation */
    uint8_t rbg_subset; /* of type 1: below the size of an RBG */
    uint8_t spare[2];
} ltecsi_dci;

enum {
    LTECSI_MAX_DCI_BYTES = 8
};

/* The format of TM1-10 beside 1A, TS 36.213 Table 7.1-5; 1A for any other number. */
LTECSI_API ltecsi_dci_format ltecsi_dci_format_of_mode(uint32_t transmission_mode);

/* With padding, without the CRC. 0 for a bad context, or a format that it cannot have. */
LTECSI_API uint32_t ltecsi_dci_size(const ltecsi_dci_context *context, ltecsi_dci_format format,
                                    bool common_search_space);

/* The payload without its CRC; the first bit is the top bit of bytes[0]. LTECSI_ERR_ARGUMENT if a
 * value does not fit its field, or nothing is allocated or enabled. */
LTECSI_API ltecsi_status ltecsi_dci_pack(const ltecsi_dci_context *context, const ltecsi_dci *dci,
                                         uint8_t bytes[LTECSI_MAX_DCI_BYTES], uint8_t *n_bits);

/* LTECSI_ERR_BAD_LENGTH, or LTECSI_ERR_RESERVED for bits that ltecsi_dci_pack() never gives:
 * those of format 0 or a PDCCH order. Allocation type 1 and distributed blocks are reserved too,
 * unless the context has `all_allocations`. */
LTECSI_API ltecsi_status ltecsi_dci_unpack(const ltecsi_dci_context *context,
                                           ltecsi_dci_format format, bool common_search_space,
                                           ltecsi_bits bits, ltecsi_dci *dci);

/* Writes the fields that announce `mimo` into a DCI whose format and enabled blocks are
 * set. In format 2B that includes the NDI of a disabled block. LTECSI_ERR_ARGUMENT if the format
 * cannot say it. One block on several layers is legal only as the retransmission of such a block.
 */
LTECSI_API ltecsi_status ltecsi_dci_set_mimo(const ltecsi_dci_context *context,
                                             const ltecsi_mimo *mimo, ltecsi_dci *dci);

/* The reverse, as the UE reads it. LTECSI_ERR_RESERVED for a reserved value. */
LTECSI_API ltecsi_status ltecsi_dci_get_mimo(const ltecsi_dci_context *context,
                                             const ltecsi_dci *dci, bool mbsfn_subframe,
                                             ltecsi_mimo *mimo);

/* The allocation field as it is sent, which FAPI calls the resource block coding: the bitmap with
 * RBG 0 on top; the subset, shift and bitmap of type 1; or the resource indication value, below the
 * bit for the gap if it has one. The flag for the type or for distributed blocks is not part of it.
 * For a DCI that packs; else 0. */
LTECSI_API uint32_t ltecsi_dci_allocation_field(const ltecsi_dci_context *context,
                                                const ltecsi_dci *dci);

/* The PRBs of a DCI in slot 0 or 1 of a cell of `cell_prbs`: bit p % 64 of word p / 64 is PRB p.
 * The slots differ only for distributed blocks. Only the format and the allocation are read, so it
 * serves for any grant. LTECSI_ERR_ARGUMENT if the format cannot name that allocation there. */
LTECSI_API ltecsi_status ltecsi_dci_prbs(uint32_t cell_prbs, const ltecsi_dci *dci, uint32_t slot,
                                         uint64_t prbs[2]);

LTECSI_END_DECLS

#endif
