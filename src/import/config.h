/* Where things stand in the configuration of a serving cell, whichever release signalled them. */
#ifndef IMPORT_CONFIG_H
#define IMPORT_CONFIG_H

#include "import/field.h"

/* The AntennaInfoDedicated of either release, or NULL if the default applies. */
field *config_antenna_info(const field *config);

/* From 1 to 10, or 0 without antenna info. */
int32_t config_transmission_mode(import_job *job, const field *config);

/* The CQI-ReportConfig of Release 8 or 10, and its periodic part. */
field *config_reports(const field *config);
field *config_periodic(const field *config);

/* pmi-RI-Report of TM8 and TM9. */
field *config_pmi_ri_report(const field *config);

/* The CSI processes of TM10. */
field *config_processes(const field *config);

/* The CSI-RS resource that an identity refers to, which then counts as written. It is an error if
 * there is none. */
field *config_csi_rs(import_job *job, const field *config, field *identity);

/* The eMIMO-Type of a process of TM10, or of the cell for NULL. */
field *config_emimo(const field *config, const field *process);

#endif
