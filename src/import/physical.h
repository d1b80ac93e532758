/* The physical channel reconfiguration of TS 36.331 5.3.10.6. */
#ifndef IMPORT_PHYSICAL_H
#define IMPORT_PHYSICAL_H

#include "import/field.h"

/* Applies a PhysicalConfigDedicated or a PhysicalConfigDedicatedSCell, which may be NULL, to the
 * children of `config`. */
void physical_apply(import_job *job, field *config, const field *physical);

#endif
