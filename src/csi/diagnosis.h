/* Finds periodic reports that a legal configuration calls for, but its gaps or DRX prevent. */
#ifndef CSI_DIAGNOSIS_H
#define CSI_DIAGNOSIS_H

#include "ltecsi/config.h"

/* For a configuration that ltecsi_ue_config_check() accepts. False, with the first such report's
 * index and a remedy in `error`, if there is one. */
bool diagnose_reports(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                      ltecsi_error *error);

#endif
