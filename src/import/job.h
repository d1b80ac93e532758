/* What all steps of one import share: the options, the memory and the first error. */
#ifndef IMPORT_JOB_H
#define IMPORT_JOB_H

#include "import/import.h"
#include "scenario/arena.h"

/* Below these limits, time and memory grow linearly with the input. */
enum {
    IMPORT_MAX_NESTING = 256,
    IMPORT_MAX_VALUE_MIB = 16,
    IMPORT_MAX_PACKET_FIELDS = 200000,
    IMPORT_MAX_ELEMENT_FIELDS = 128, /* in one configured information element or list */
    IMPORT_MAX_CONNECTIONS = 65523,
    IMPORT_MAX_OUTPUT_MIB = 128
};

/* After a failure the steps may run on with harmless values; nothing of that is handed out. */
typedef struct import_job {
    const char *name;
    const import_options *options;
    arena memory;
    scenario_error *error;
    bool failed;
} import_job;

/* Keeps the first error, and returns false. `frame` may be 0. */
bool job_fail(import_job *job, uint32_t frame, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

bool job_no_memory(import_job *job);

/* Zeroed memory, or NULL after a failure. */
void *job_allocate(import_job *job, size_t count, size_t size);

#endif
