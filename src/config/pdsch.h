/* The checks of what ltecsi/pdsch.h configures. They work as those of config/check.h do. */
#ifndef CONFIG_PDSCH_H
#define CONFIG_PDSCH_H

#include "ltecsi/config.h"

/* For a cell whose other fields have passed. */
bool pdsch_check_cell(const ltecsi_cell_config *cell, ltecsi_error *error);

/* For a cell that has passed. */
bool pdsch_check_serving(const ltecsi_serving_cell_config *serving, const ltecsi_cell_config *cell,
                         ltecsi_error *error);

#endif
