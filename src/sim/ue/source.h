/* What the UE keeps for one CSI process and subframe set of one serving cell. */
#ifndef SIM_UE_SOURCE_H
#define SIM_UE_SOURCE_H

#include "sim/ue/cqi.h"
#include "sim/ue/search.h"

/* The last report of a process that held an RI, in either set: what other processes inherit. */
typedef struct rank_memory {
    uint8_t process;        /* its id */
    uint8_t rank;           /* 0 before the first */
    uint8_t pti;            /* of the last type 6 or 9 */
    uint8_t first_pmi_rank; /* of the last type 5; 0 before the first */
    ltecsi_pmi first_pmi;
} rank_memory;

typedef struct ue_source {
    ltecsi_csi_source name;
    uint8_t cell_prbs;
    bool reports_pmi;
    bool has_dmrs; /* whose overhead doubles above rank 2 */
    cqi_scale scale;
    rank_memory *last;            /* shared by the sets of a process */
    const rank_memory *reference; /* of the RI-reference process, or NULL */
    uint8_t n_resources;
    uint8_t allowed_ranks[LTECSI_MAX_RESOURCES]; /* by CRI: bit r - 1 for rank r */
    ue_resource resources[LTECSI_MAX_RESOURCES];
} ue_source;

/* `source` is zeroed but for its name and `cell_prbs`. It must be freed also if this fails. */
bool source_init(ue_source *source, const ltecsi_enb *enb, uint16_t rnti,
                 uint32_t transmission_mode);
void source_free(ue_source *source);

#endif
