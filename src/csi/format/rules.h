/* Which fields each report has: the tables of TS 36.212 5.2.2.6 and 5.2.3.3, as rules. */
#ifndef CSI_FORMAT_RULES_H
#define CSI_FORMAT_RULES_H

#include "csi/format/layout.h"

/* A layout with room for any list of fields. */
typedef struct layout_draft {
    report_layout layout;
    layout_field fields[LAYOUT_MAX_FIELDS];
} layout_draft;

/* Empty if the process sends nothing in this slot. */
layout_draft rules_layout(const process_profile *process, uint32_t cri, uint32_t rank,
                          layout_slot slot);

/* All but first_row. */
resource_format rules_resource(const process_profile *process, uint32_t cri);

#endif
