/* The CSI of a UE, source by source. */
#ifndef CLI_SOURCES_H
#define CLI_SOURCES_H

#include "cli/table.h"
#include "ltecsi/csi.h"
#include "scenario/json.h"

typedef struct source_list {
    size_t count;
    ltecsi_csi_source items[2 * LTECSI_MAX_SERVING_CELLS * LTECSI_MAX_PROCESSES * LTECSI_MAX_SETS];
} source_list;

/* Those of the configuration in force, by serving cell, process, kind and set. */
void sources_list(const ltecsi_enb *enb, uint16_t rnti, source_list *list);

/* What to add to a reported PMI to get the codebook index that records show: 1 for two layers of
 * TS 36.211 Table 6.3.4.2.3-1, whose index 0 is never reported, and otherwise 0. */
uint32_t sources_first_index(const ltecsi_process_info *info, uint32_t cri, uint32_t rank);

/* "hybrid" or "short-tti"; NULL for the main kind. */
const char *sources_kind_name(ltecsi_csi_source source);

/* Writes the members serving_cell, process and set, and kind unless it is the main one. */
void sources_write_json(json *out, ltecsi_csi_source source);

/* Fills the three SOURCE_COLUMNS. */
void sources_print_cells(table *out, ltecsi_csi_source source);

/* clang-format off */
#define SOURCE_COLUMNS {"cell", .width = 0}, {"process", .width = 0}, {"set", .width = 0}
/* clang-format on */

#endif
