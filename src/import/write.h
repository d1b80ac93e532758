/* The parts of the scenario, from the whole down to a CSI process. */
#ifndef IMPORT_WRITE_H
#define IMPORT_WRITE_H

#include "import/connections.h"
#include "import/output.h"

/* Returns the number of UEs. */
uint32_t write_scenario(output *out, connection_table *table);

/* `cells` has the index into the scenario's cells for each ServCellIndex. */
void write_ue(output *out, connection *ue, const uint8_t *cells);

void write_processes(output *out, field *config, int32_t mode);
void write_resources(output *out, field *config, int32_t mode);

/* A note for each field of `config` that the scenario does not express. */
void write_leftovers(output *out, const field *config);

/* The CSI processes of TM10. */
field *config_processes(const field *config);

/* The CSI-RS resource that an identity refers to; it is an error if there is none. */
field *config_csi_rs(import_job *job, const field *config, field *identity);

/* The eMIMO-Type of a process of TM10, or of the cell for NULL. */
field *config_emimo(const field *config, const field *process);

#endif
