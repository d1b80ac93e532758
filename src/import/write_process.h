/* The parts of one CSI process. */
#ifndef IMPORT_WRITE_PROCESS_H
#define IMPORT_WRITE_PROCESS_H

#include "import/output.h"

/* Where the fields of one process stand, which depends on the transmission mode. */
typedef struct process_fields {
    const field *config;
    const field *process; /* NULL in TM1-9 */
    const field *csi_rs;
    field *class_a, *class_b;
    field *pmi_ri, *alternative_4tx;
    const field *periodic;
    const field *periodic_13; /* holds what Release 13 adds to `periodic` */
} process_fields;

/* It also finds `class_a` and `class_b`, which write_periodic() needs. */
void write_codebook(output *out, process_fields *from, int32_t mode);

void write_subframe_sets(output *out, const field *config);
void write_periodic(output *out, const process_fields *from);
void write_aperiodic_mode(output *out, const field *holder);

/* The aperiodic mode and the triggers of a process of TM10. */
void write_process_aperiodic(output *out, const field *process);

#endif
