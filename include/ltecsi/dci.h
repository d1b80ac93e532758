/*
 * Downlink assignments on the PDCCH, TS 36.212 5.3.3.1, as fields and as bits: for a C-RNTI, with
 * allocation type 0 or localized type 2. All are pure functions, safe from any thread.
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
    uint32_t spare[1];
} ltecsi_dci_context;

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
    uint32_t rbgs;             /* 1, 2 to 2D: bit g is RBG g */
    uint8_t first_prb, n_prbs; /* 1A, 1B, 1D */
    ltecsi_dci_block blocks[LTECSI_MAX_CODEWORDS];
    bool common_search_space; /* 1A: no field, but it is shorter there */
    uint8_t carrier;          /* the carrier indicator: the ServCellIndex, 0-7 */
    uint8_t harq_process;
    uint8_t tpc; /* for the PUCCH: 1 keeps the power */
    uint8_t dai;
    bool srs_request;
    bool swap; /* 2, 2A: the first block goes on codeword 1 */
    /* ltecsi_dci_set_mimo() fills in the rest. */
    uint8_t precoding_info; /* 2, 2A; the TPMI of 1B and 1D */
    bool pmi_confirmation;  /* 1B */
    bool full_power;        /* 1D: the downlink power offset */
    bool scrambling_id;     /* 2B */
    uint8_t antenna_ports;  /* 2C, 2D: ports, scrambling identity and layers */
    uint8_t re_mapping_set; /* 2D */
    uint32_t spare[1];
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
 * those of format 0, a PDCCH order, allocation type 1 or distributed blocks. */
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
 * RBG 0 on top, or the resource indication value. For a DCI that packs; else 0. */
LTECSI_API uint32_t ltecsi_dci_allocation_field(const ltecsi_dci_context *context,
                                                const ltecsi_dci *dci);

LTECSI_END_DECLS

#endif
