/* Shows what one UE sends in one subframe, for plan. */
#ifndef CLI_PLAN_OUTPUT_H
#define CLI_PLAN_OUTPUT_H

#include "cli/table.h"
#include "ltecsi/csi.h"

table plan_begin_table(void);
void plan_print_rows(table *out, ltecsi_tti tti, uint16_t rnti, const ltecsi_expectation *due);
void plan_print_json(ltecsi_tti tti, uint16_t rnti, const ltecsi_expectation *due);

#endif
