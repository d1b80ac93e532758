/* What a dedicated message does to one UE and its serving cells. */
#ifndef IMPORT_DEDICATED_H
#define IMPORT_DEDICATED_H

#include "import/connections.h"

/* The defaults of TS 36.331 9.2.4, with the SCells and the measurement gaps released. */
void dedicated_reset(connection *ue);

/* `body` is a setup, reconfiguration, resume or re-establishment. */
void dedicated_apply(import_job *job, connection *ue, const field *body);

#endif
