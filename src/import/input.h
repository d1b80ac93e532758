/* Feeds JSON to libyaml piece by piece, as ASCII without escapes.
 *
 * No RRC field needs more than that, while other packets carry any bytes at all, in strings that
 * are JSON but not YAML. So such characters become question marks instead of errors. */
#ifndef IMPORT_INPUT_H
#define IMPORT_INPUT_H

#include "import/job.h"

typedef struct input {
    import_job *job;
    FILE *stream; /* NULL if the bytes are all in memory */
    const uint8_t *next, *end;
    size_t unit_bytes;
    bool big_endian, escaped, indenting, begun;
    size_t unparsed; /* characters handed out since the reader last set it to 0 */
    uint8_t block[16384];
} input;

/* A yaml_read_handler_t, whose data is an `input`. */
int input_read(void *data, unsigned char *buffer, size_t size, size_t *size_read);

#endif
