/* The CSI of a UE, source by source. */
#ifndef CLI_SOURCES_H
#define CLI_SOURCES_H

#include "ltecsi/csi.h"
#include "scenario/json.h"

typedef struct source_list {
    size_t count;
    ltecsi_csi_source items[LTECSI_MAX_SERVING_CELLS * LTECSI_MAX_PROCESSES * LTECSI_MAX_SETS];
} source_list;

/* Those of the configuration in force, by serving cell, process and set. */
void sources_list(const ltecsi_enb *enb, uint16_t rnti, source_list *list);

/* Writes the members serving_cell, process and set. */
void sources_write_json(json *out, ltecsi_csi_source source);

#endif
