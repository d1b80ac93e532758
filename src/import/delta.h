/* Delta signalling: what a message does to the configuration of a serving cell. */
#ifndef IMPORT_DELTA_H
#define IMPORT_DELTA_H

#include "import/field.h"

/* Applies a PhysicalConfigDedicated or a PhysicalConfigDedicatedSCell, which may be NULL, to the
 * children of `config`. It copies what it keeps. */
void delta_apply_physical(import_job *job, field *config, const field *physical);

/* Likewise one field, which may be NULL, under the name that `config` knows it by. */
void delta_apply_as(import_job *job, field *config, const field *update, const char *name);

/* The AntennaInfoDedicated of either release, or NULL if the default applies. */
field *delta_antenna_info(const field *config);

/* From 1 to 10, or 0 without antenna info. */
int32_t delta_transmission_mode(import_job *job, const field *config);

/* The CQI-ReportConfig of Release 8 or 10, and its periodic part. */
field *delta_report_config(const field *config);
field *delta_periodic(const field *config);

/* pmi-RI-Report of TM8 and TM9. */
field *delta_pmi_ri_report(const field *config);

#endif
