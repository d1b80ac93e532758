/* The first half of a report: the CRI, rank, PTI and first PMI that the rest is conditioned on. */
#ifndef SIM_UE_CHOICE_H
#define SIM_UE_CHOICE_H

#include "sim/ue/source.h"
#include "sim/ue/ue.h"

/* One report that is due. */
typedef struct occasion {
    const ltecsi_enb *memory;
    uint16_t rnti;
    ltecsi_tti tti;
    const ue_radio *radio;
    const ue_options *options;
    const ltecsi_expectation *expectation; /* of the whole subframe */
    const ue_source *source;
    const ltecsi_expected_report *expected;
} occasion;

typedef struct choice {
    uint8_t cri, rank, pti;
    ue_measurement measurement; /* of that resource */
    ltecsi_report_shape shape;
    rating precoders; /* of the chosen first PMI */
} choice;

/* LTECSI_ERR_RESTRICTED if the restriction bars every precoder that the report can carry. */
ltecsi_status choice_make(const occasion *due, choice *chosen);

/* The search that gave chosen->precoders. It points into `chosen`. */
search choice_search(const occasion *due, const choice *chosen);

#endif
