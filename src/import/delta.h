/* Delta signalling: the need codes and the lists of TS 36.331. */
#ifndef IMPORT_DELTA_H
#define IMPORT_DELTA_H

#include "import/field.h"

/* Applies one field, which may be NULL, under the name that `config` knows it by. It copies what
 * it keeps. */
void delta_apply_as(import_job *job, field *config, const field *update, const char *name);

/* Keeps only whether it is set up, for an element whose fields would pass for the cell's own. */
void delta_apply_presence(import_job *job, field *config, const field *update);

#endif
